import { SettingReader, url } from './setting-readers';

/** Text that is no valid percent-encoding was not meant as one. */
function decoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

/** Read from the text itself, since `URL` escapes some characters and so alters a password that holds a bare %. */
function writtenLogin(text: string): [user: string, password: string] {
  const [user, ...rest] = (/^\w+:\/\/([^/?#]*)@/.exec(text)?.[1] ?? '').split(':');
  return [user, rest.join(':')];
}

export function loginOfUrl(text: string): { user: string; password: string } {
  const [user, password] = writtenLogin(text).map(decoded);
  return { user, password };
}

/** Whether a /, ? or # in the password has ended the host early. */
function isMisread(text: string): boolean {
  if (!URL.canParse(text)) return /^smtps?:\/\//i.test(text);
  const { pathname, hash, searchParams } = new URL(text);
  return (
    /^smtps?:\/\//i.test(text) && [pathname, hash, ...searchParams.keys()].some((part) => part.includes('@'))
  );
}

/** `prefix` begins the names of the relay's other settings. */
export function smtpUrl(prefix: string): SettingReader<string> {
  return (text) => {
    if (!isMisread(text)) return url('smtp', 'smtps')(text);
    throw new Error(
      'must be a URL such as smtps://mail.example.org:465. ' +
        `If its password holds /, ? or #, move the login to ${prefix}_USER and ${prefix}_PASSWORD`,
    );
  };
}
