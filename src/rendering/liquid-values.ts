import { CaptureTag, Context, Filter, Liquid, Output, Template, toValue, toValueSync } from 'liquidjs';
import { readerOf } from './liquid-reader';

/** Enough to hold a tag with its inline styles. */
const LOOK_BACK = 1000;
const LIQUID = /\{\{.*?\}\}|\{%.*?%\}/gs;
/** What comes before an output that a program will read: a link, a query, or a member of JSON. */
const FOR_A_PROGRAM =
  /(?:\b(?:https?:\/\/|www\.|geo:|tel:|mailto:)|[?&][\w-]+=)[^\s<>"]*$|"\w+"\s*:[\s[]*"?$/i;
const INSIDE_MARKUP = /<[a-z][^<>]*$|<(?:style|script)\b[^<]*$/i;
/** Such as `element.values.onset`, with no filter that changes it. */
const NAMED_VALUE =
  /(?:^|\.)(values|features)(?:\.([\w-]+)|\[['"](.+)['"]\])\s*(?:\|\s*(?:escape\s*|default:[^|]*))*$/;

function localized(context: Context, given: unknown, source?: 'values' | 'features', name?: string): unknown {
  const [reader, value] = [readerOf(context), toValue(given) as unknown];
  if (!reader || !(typeof value === 'string' || typeof value === 'number' || typeof value === 'boolean'))
    return given;
  const { formats, descriptors } = reader;
  const descriptor = source && descriptors[source].find((candidate) => candidate.name === name);
  return (
    formats.label(value, descriptor) ??
    (typeof value === 'number' ? formats.bareNumber(value) : formats.bareValue(value, descriptor))
  );
}

/** What is captured may be compared or calculated with, so it is left as it is. */
function* outputsOf(templates: Template[]): Generator<Output> {
  for (const template of templates) {
    if (template instanceof Output) yield template;
    else if (template.children && !(template instanceof CaptureTag))
      yield* outputsOf(toValueSync(template.children(false, true)));
  }
}

function isForAProgram({ token: { input, begin } }: Output, isHtml: boolean): boolean {
  const before = input.slice(Math.max(begin - LOOK_BACK, 0), begin).replace(LIQUID, '');
  return FOR_A_PROGRAM.test(before) || (isHtml && INSIDE_MARKUP.test(before));
}

/** For a value that is joined to a text before it is printed. */
export function addLocalizeFilter(engine: Liquid): void {
  engine.registerFilter('localize', function (value: unknown): unknown {
    return localized(this.context, value);
  });
}

/** Makes each output print numbers, truth values, dates and labelled values as the reader writes them. */
export function printForReader(templates: Template[], engine: Liquid): void {
  const isHtml = engine.options.outputEscape !== undefined;
  for (const output of outputsOf(templates)) {
    const { filters } = output.value;
    if (filters.at(-1)?.name === 'raw' || isForAProgram(output, isHtml)) continue;
    const named = NAMED_VALUE.exec(output.token.content);
    const source = named?.at(1) as 'values' | 'features' | undefined;
    const name = named?.at(2) ?? named?.at(3);
    const token = { name: 'localize', args: [] } as unknown as ConstructorParameters<typeof Filter>[0];
    const localize = new Filter(
      token,
      function (value: unknown): unknown {
        return localized(this.context, value, source, name);
      },
      engine,
    );
    // In HTML the last filter is always one that escapes, and it must stay the last.
    const escapesLast = isHtml || filters.at(-1)?.name === 'escape';
    filters.splice(filters.length - (escapesLast ? 1 : 0), 0, localize);
  }
}
