import { invalid } from '../../platform/errors/problem';
import { booleanFromText, Dictionary, Prose, Scalar, Text } from '../../platform/input/fields';
import { LIMITS } from '../../platform/limits';
import type { JsonObject } from '../../platform/text/json';
import { dateOf, notBlank, readKnown } from '../../agent-dialect/agent-values';

export interface MailOrder {
  /** As it was given, at `addressField`. A bad one fails the mail, and not the request. */
  address: unknown;
  addressField: string;
  template?: string;
  subject: string;
  values: JsonObject;
}

/** A message for one user, from either of the agent's doors. */
export interface Notice {
  type: string;
  user: string;
  subject: string;
  text: string;
  /** What listings show of it, beside the members that every message has. */
  shown: JsonObject;
  mail?: MailOrder;
}

export class NoticeInput {
  @Text('Its kind, by which listings filter.', { example: 'data' })
  type!: string;

  @Text('The username. It need not belong to a consumer.', { example: 'grower' })
  user!: string;

  @Prose('What happened, in brief.', { example: 'File shared' })
  subject!: string;

  @Prose('The text; the subject by default.', {
    optional: true,
    maxLength: LIMITS.wordingLength,
    example: 'The file was shared with you.',
  })
  message?: string;

  @Scalar('True to mail it too.', { optional: true, example: true })
  email?: unknown;

  @Prose("The mail's template.", { optional: true, maxLength: LIMITS.nameLength, example: 'blank' })
  email_template?: string;

  @Dictionary("Your own data. For mail, `email_address` and the template's values.", {
    optional: true,
    example: { email_address: 'grower@example.org', contents: 'The file was shared with you.' },
  })
  payload?: JsonObject;
}

/** Listings give these two as strings of milliseconds, whatever form they came in. */
function withPlainDates(payload: JsonObject): JsonObject {
  const dates = ['startdate', 'enddate'].flatMap((name) => {
    const date = dateOf(payload[name]);
    return date ? [[name, String(date.getTime())] as const] : [];
  });
  return { ...payload, ...Object.fromEntries(dates) };
}

export function readNotice(body: unknown): Notice {
  const input = readKnown(NoticeInput, body);
  const { type, user, message, email_template: template, payload = {} } = input;
  const subject = notBlank(input.subject, 'subject');
  const text = message?.trim() ? message : subject;
  const email = typeof input.email === 'string' ? booleanFromText(input.email) : (input.email ?? false);
  if (typeof email !== 'boolean') throw invalid('email', 'must be true or false');
  const mail: MailOrder = {
    address: payload.email_address,
    addressField: 'payload.email_address',
    template,
    subject,
    values: { type, user, subject, message: text, payload, ...payload },
  };
  return {
    type,
    user,
    subject,
    text,
    shown: { subject, email, email_template: template ?? null, payload: withPlainDates(payload) },
    mail: email ? mail : undefined,
  };
}
