import type { NamedValue } from '../matching/parameters';
import type { JsonObject } from '../platform/text/json';

/** One of a template's `elements`, typed as far as code reads it. */
export type ElementContext = JsonObject & {
  message?: string;
  messageLanguage?: string;
  areas: string[];
  parameters: (NamedValue & { label: string; text: string })[];
  links: { filename: string; url: string }[];
  attachments: string[];
  payload: JsonObject;
};
