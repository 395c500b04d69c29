/** A plain link could not carry the token, so the page fetches the file and hands it over. */
export async function saveAs(download: string, response: Response): Promise<void> {
  const href = URL.createObjectURL(await response.blob());
  Object.assign(document.createElement('a'), { href, download }).click();
}
