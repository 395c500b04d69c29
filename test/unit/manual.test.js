const { existsSync, readdirSync, readFileSync } = require('node:fs');
const { dirname, join } = require('node:path');
const { PROBLEMS } = require('../../dist/src/platform/errors/problem');
const { LIMITS } = require('../../dist/src/platform/limits');
const { builtFiles, ROOT } = require('../support/program');

const read = (path) => readFileSync(join(ROOT, path), 'utf8');
const PAGES = readdirSync(join(ROOT, 'docs'))
  .filter((name) => name.endsWith('.md'))
  .map((name) => `docs/${name}`);

test('docs/limits.md gives every limit at its value', () => {
  const rows = [...read('docs/limits.md').matchAll(/^\| `(\w+)` +\| ([\d,]+)( MiB)?/gm)];
  const stated = rows.map(([, name, digits, mebibytes]) => [
    name,
    digits.replaceAll(',', '') * (mebibytes ? 2 ** 20 : 1),
  ]);
  expect(Object.fromEntries(stated)).toEqual(LIMITS);
});

test('.env.example lists every setting that the code reads', () => {
  const code = builtFiles().map((file) => readFileSync(file, 'utf8').replace(/\/\*\*[^]*?\*\//g, ''));
  const names = [...code.join().matchAll(/\b(?:optional|setting|isSet)\('([A-Z][A-Z\d_]+)'/g)].map(
    ([, name]) => name,
  );
  expect(names).toContain('PORT');
  expect(names.filter((name) => !new RegExp(`^# ?${name}=`, 'm').test(read('.env.example')))).toEqual([]);
});

test('docs/errors.md gives every error code with its status', () => {
  const rows = [...read('docs/errors.md').matchAll(/^\| `([a-z-]+)` +\| (\d{3}) /gm)];
  expect(rows.map(([, code, status]) => [code, Number(status)])).toEqual(
    Object.entries(PROBLEMS).map(([code, { status }]) => [code, status]),
  );
});

test('the README lists every page', () => {
  const listed = read('README.md').split('## Manual')[1];
  expect(PAGES.filter((page) => !listed.includes(`(${page})`))).toEqual([]);
});

test('a page that uses $ADMIN_TOKEN says where it comes from', () => {
  const users = PAGES.filter((page) => read(page).includes('$ADMIN_TOKEN'));
  expect(users).toContain('docs/import.md');
  expect(
    users.filter((page) => !/guide\.md#the-admin-token|^(export )?ADMIN_TOKEN=/m.test(read(page))),
  ).toEqual([]);
});

test('every link within the manual leads to a file, and to a heading in it', () => {
  const anchorsOf = (page) =>
    [...read(page).matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
      heading
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  const links = ['README.md', ...PAGES].flatMap((page) =>
    [...read(page).matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g)].map(([, file, anchor]) => ({
      page,
      target: file ? join(dirname(page), file) : page,
      anchor,
    })),
  );
  expect(links.length).toBeGreaterThan(PAGES.length);
  const leadsNowhere = ({ target, anchor }) =>
    !existsSync(join(ROOT, target)) || (anchor !== '' && !anchorsOf(target).includes(anchor));
  expect(links.filter(leadsNowhere)).toEqual([]);
});
