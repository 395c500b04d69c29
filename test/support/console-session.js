/**
 * Opens the console at `section`, signed in as an operator from `tocsin.operator()`. It takes the way that they
 * would: a link, and a press. `visit` comes from `usePages()`, and `options` are those of a browser context.
 */
async function consoleAs(tocsin, visit, { id }, section = '', options = {}) {
  const { url } = await tocsin.admin.ok('POST', `/admin/operators/${id}/links`);
  const page = await visit(url, options);
  await page.locator('.gate form button').click();
  await page.locator('nav').waitFor();
  if (section) await page.evaluate(`location.hash = ${JSON.stringify(`#/${section}`)}`);
  return page;
}

module.exports = { consoleAs };
