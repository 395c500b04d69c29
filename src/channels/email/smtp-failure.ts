import type { Reply } from './smtp-reply';

/** `connect` runs up to the login. `sender` is MAIL FROM, `recipient` is RCPT TO, and `message` is DATA with the body. */
export type Stage = 'connect' | 'login' | 'sender' | 'recipient' | 'message';

interface Details {
  /** Absent if the connection broke or fell silent. */
  reply?: Reply;
  /** The body was written whole, and never answered. */
  mayHaveArrived?: boolean;
  /** Known from the relay's SIZE, without asking it. */
  isTooLarge?: boolean;
  /** The system's code for it, such as ECONNREFUSED. */
  code?: string;
}

/** Why a relay did not take a mail. */
export class SmtpFailure extends Error {
  constructor(
    readonly stage: Stage,
    message: string,
    readonly details: Details = {},
  ) {
    super(message);
  }
}
