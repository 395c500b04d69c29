import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Liquid, toValue } from 'liquidjs';
import { LIMITS } from '../platform/limits';
import { PACKAGE_ROOT } from '../platform/package-root';
import { escapeHtml, linesAsHtml } from './html';
import { dateForReader } from './liquid-dates';
import { countAllMemory } from './liquid-memory';
import { addLocalizeFilter, printForReader } from './liquid-values';

export type Markup = 'text' | 'html';
export type Template = (context: object) => string;

type Limits = Partial<Pick<typeof SANDBOX, 'renderLimit' | 'memoryLimit'>>;

// Producers write templates too, so these engines read no files and stop at limits of time and size.
const SANDBOX = {
  templates: {},
  relativeReference: false,
  ownPropertyOnly: true,
  strictFilters: true,
  renderLimit: 2000,
  memoryLimit: 50_000_000,
};

const engines = { text: new Liquid(SANDBOX), html: new Liquid({ ...SANDBOX, outputEscape: 'escape' }) };

const asText = (value: unknown): string =>
  String((toValue(value) as string | number | null | undefined) ?? '');
engines.html.registerFilter('escape', { raw: true, handler: (value: unknown) => escapeHtml(asText(value)) });
engines.html.registerFilter('newline_to_br', {
  raw: true,
  handler: (value: unknown) => linesAsHtml(asText(value)),
});
for (const engine of Object.values(engines)) {
  for (const tag of ['include', 'render', 'layout']) Reflect.deleteProperty(engine.tags, tag);
  countAllMemory(engine);
  dateForReader(engine);
  addLocalizeFilter(engine);
}

/** In HTML every output is escaped, once. Throws if the source is not valid Liquid. */
export function compileTemplate(source: string, markup: Markup, limits?: Limits): Template {
  const parsed = engines[markup].parse(source);
  return (context) => engines[markup].renderSync(parsed, context, limits) as string;
}

/** For a template that a producer wrote. Run it under a TemplateBudget. */
export function compileTopicTemplate(source: string, markup: Markup): Template {
  const engine = engines[markup];
  const parsed = engine.parse(source);
  printForReader(parsed, engine);
  return (context) => {
    const output = engine.renderSync(parsed, context, { memoryLimit: LIMITS.templateMemory }) as string;
    if (output.length <= LIMITS.templateOutput) return output;
    throw new Error(`it may write at most ${LIMITS.templateOutput} characters (templateOutput)`);
  };
}

/** Load shipped templates when their module loads, so that a missing one stops the start. Several are joined into one. */
export function shippedTemplate(...names: string[]): Template {
  const source = names
    .map((name) => readFileSync(join(PACKAGE_ROOT, 'templates', `${name}.liquid`), 'utf8'))
    .join('');
  // These are the last resort, so a busy machine must not make them fail.
  const unlimited = { renderLimit: Infinity, memoryLimit: Infinity };
  return compileTemplate(source, names[0].endsWith('.html') ? 'html' : 'text', unlimited);
}
