import { InertDocument } from '../platform/http/answers';
import { documentLanguage } from './html';
import type { Language } from './languages';
import { shippedTemplate } from './liquid';

const PAGE = shippedTemplate('notice.html');

export interface Notice {
  heading: string;
  /** What it is about, such as topics. */
  items?: { title: string; detail?: string }[];
  text?: string;
  /** Posts `name=value` to the page's own URL. */
  button?: { label: string; name: string; value: string };
  link?: { label: string; url: string };
}

/** A page that a link in a message opens. It needs no script. */
export function noticePage(
  organisation: string | undefined,
  language: Language,
  notice: Notice,
): InertDocument {
  return new InertDocument('text/html', PAGE({ ...documentLanguage(language), ...notice, organisation }));
}
