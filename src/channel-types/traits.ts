/** How the addresses of a channel are written, for those that a consumer may have. */
export interface AddressForm {
  /** What a stored address looks like. */
  pattern: RegExp;
  /** Gives the address as it is stored, or refuses it. `country` is the owner's, in two letters. */
  read(value: string, path: string, country?: string): string;
  /** The URL that a message is posted to, where the address decides it. */
  urlOf?(value: string): string;
}

/**
 * What shared code must know of a channel, whether or not it has a provider. A flag that is left out is false.
 *
 * @example
 * const PAGER: ChannelTraits = { wording: 'short', address: PHONE_NUMBER, isContact: true, needsConfirming: true };
 */
export interface ChannelTraits {
  /** A few lines of text, the whole text, or the whole text with HTML and attachments. */
  wording: 'short' | 'plain' | 'rich';
  /** The reader sees neither who sent it nor when, so the text says both. It is paid for by the SMS segment. */
  namesSender?: boolean;
  /** The subject stands right above the text, which need not repeat it. */
  showsSubject?: boolean;
  /** It is set as a PDF, which cannot show every script. */
  isPrinted?: boolean;
  /** Absent where only an operator sets up the far end, which is then no person. */
  address?: AddressForm;
  /** A producer may list its addresses, and an import speaks of them. */
  isContact?: boolean;
  ignoresCase?: boolean;
  /** An address may be someone else's, so consumers confirm one that they add themselves. */
  needsConfirming?: boolean;
  /** Each address has a secret that its messages are signed with. */
  isSigned?: boolean;
  /** A program reads it, so quiet hours and digests do not apply. */
  neverSleeps?: boolean;
  /** It carries a copy in another system's format, which no follow-up replaces. */
  isCopy?: boolean;
}
