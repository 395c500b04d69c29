import { h } from './dom.js';

/** A plain link could not carry the token, so the page fetches the file and hands it over. */
export async function saveAs(filename: string, response: Response): Promise<void> {
  h('a', { href: URL.createObjectURL(await response.blob()), download: filename }).click();
}
