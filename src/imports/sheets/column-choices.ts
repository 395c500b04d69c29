import { FieldError, invalidFields, quote } from '../../platform/errors/problem';
import { PARTS, Role } from './dictionary';
import { FIELDS } from './fields';
import { headingKey, meaningOf } from './headings';
import { cached } from './words';

export type Choice = Role | 'ignore';

const OPT_OUT_ROLES: (Role | undefined)[] = ['unsubscribed', 'subscribed', 'active'];

function choiceOf(heading: string, name: string): Choice | undefined {
  if (name.trim().toLowerCase() === 'ignore') return 'ignore';
  const role = meaningOf(name)?.role;
  if (role === 'phone') return 'sms';
  // Under `Do not contact`, yes goes on meaning no.
  const own = meaningOf(heading)?.role;
  return role === 'status' && OPT_OUT_ROLES.includes(own) ? own : role;
}

/** What the caller says of some columns, which counts above the dictionary. */
export class ColumnChoices {
  private readonly choices = new Map<string, { heading: string; choice: Choice }>();

  /** What a heading means, leaving aside the other headings of its file. */
  readonly roleOf = cached((heading) => this.of(heading) ?? meaningOf(heading)?.role);

  constructor(ignoreColumns: string[], mapping: string[]) {
    const errors: FieldError[] = [];
    for (const pair of mapping) {
      const colon = pair.lastIndexOf(':');
      const heading = pair.slice(0, Math.max(colon, 0)).trim();
      const choice = heading ? choiceOf(heading, pair.slice(colon + 1)) : undefined;
      if (choice) this.choices.set(headingKey(heading), { heading, choice });
      else {
        const names = [...FIELDS, ...PARTS].join(', ');
        errors.push({
          path: 'column',
          detail: `${quote(pair)} must be HEADING:FIELD, where FIELD is ignore or one of ${names}`,
        });
      }
    }
    if (errors.length > 0) throw invalidFields(errors);
    for (const heading of ignoreColumns) this.choices.set(headingKey(heading), { heading, choice: 'ignore' });
  }

  of(heading: string): Choice | undefined {
    return this.choices.get(headingKey(heading))?.choice;
  }

  /** The headings that were mapped to a field, and that a file does not have. */
  missingFrom(headings: string[]): string[] {
    const keys = new Set(headings.map(headingKey));
    return [...this.choices]
      .filter(([key, { choice }]) => choice !== 'ignore' && !keys.has(key))
      .map(([, { heading }]) => heading);
  }
}
