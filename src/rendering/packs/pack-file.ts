import { isJsonObject, JsonObject } from '../../platform/text/json';

/** A text for each of a language's plural categories, as `Intl.PluralRules` names them. */
export type PluralForms = Partial<Record<Intl.LDMLPluralRule, string>> & { other: string };

export interface Findings {
  faults: string[];
  /** Keys that English lacks. They are no fault, so that a file outlives an upgrade that drops one. */
  unknownKeys: string[];
}

export const PLACEHOLDER = /\{(\w+)\}/g;
const PLURAL_CATEGORIES = ['zero', 'one', 'two', 'few', 'many', 'other'];

function isPlural(model: JsonObject): model is PluralForms {
  return 'other' in model && Object.keys(model).every((key) => PLURAL_CATEGORIES.includes(key));
}

function placeholdersOf(text: string): string[] {
  return text.match(PLACEHOLDER) ?? [];
}

function textFault(given: unknown, model: string, mayOmit = false): string | undefined {
  if (typeof given !== 'string' || !given.trim()) return 'must be a text that is not empty';
  // Some of these texts go into a mail's subject, and all into PostgreSQL.
  if (/\p{Cc}/u.test(given) || !given.isWellFormed()) return 'must be one line, without control characters';
  const [wanted, used] = [placeholdersOf(model), placeholdersOf(given)];
  const unknown = used.find((placeholder) => !wanted.includes(placeholder));
  if (unknown) return `has the unknown placeholder ${unknown}`;
  const missing = wanted.find((placeholder) => !used.includes(placeholder));
  return missing && !mayOmit ? `must hold the placeholder ${missing}` : undefined;
}

function pluralFault(given: unknown, model: PluralForms): string | undefined {
  if (!isJsonObject(given) || !isPlural(given))
    return `must give the plural form "other", and besides only ${PLURAL_CATEGORIES.slice(0, -1).join(', ')}`;
  // A form such as "one" may spell its number out.
  const faults = Object.entries(given).flatMap(([form, text]) => {
    const fault = textFault(text, model.other, form !== 'other');
    return fault ? `in the form "${form}" ${fault}` : [];
  });
  return faults.at(0);
}

/** `base` with the texts of `given` in place of its own. What is wrong with `given` is added to `findings`. */
export function overlaid(base: JsonObject, given: JsonObject, findings: Findings, path = ''): JsonObject {
  const result = { ...base };
  for (const [key, value] of Object.entries(given)) {
    const model = Object.hasOwn(base, key) ? (base[key] as string | JsonObject) : undefined;
    if (model === undefined) {
      findings.unknownKeys.push(path + key);
    } else if (typeof model === 'string' || isPlural(model)) {
      const fault = typeof model === 'string' ? textFault(value, model) : pluralFault(value, model);
      if (fault) findings.faults.push(`${path}${key} ${fault}`);
      else result[key] = value;
    } else if (isJsonObject(value)) {
      result[key] = overlaid(model, value, findings, `${path}${key}.`);
    } else {
      findings.faults.push(`${path}${key} must be an object of texts`);
    }
  }
  return result;
}
