import { createHash } from 'node:crypto';

const MODULES = ['preact', 'preact/hooks', 'preact/jsx-runtime'];

function assetOf(module: string): string {
  return `lib/${module.replace('/', '-')}.js`;
}

/** Each asset's name, with the module that it is. */
export const PREACT_FILES = MODULES.map((module): [string, string] => [assetOf(module), module]);

/** A page names the way up to the server's root, since the map's URLs are relative to the page. */
const ROOTS = ['./', '../'];
const SLOT = /<script type="importmap" data-root="(\.\.?\/)"><\/script>/;

function importMap(root: string): string {
  const imports = MODULES.map((module): [string, string] => [module, `${root}assets/${assetOf(module)}`]);
  return JSON.stringify({ imports: Object.fromEntries(imports) });
}

/** An import map can only be inline, so the content security policy allows it by its hash. */
export const IMPORT_MAP_SOURCE = ROOTS.map(
  (root) => `'sha256-${createHash('sha256').update(importMap(root)).digest('base64')}'`,
).join(' ');

export function withImportMap(html: string): string {
  return html.replace(SLOT, (_, root: string) => `<script type="importmap">${importMap(root)}</script>`);
}
