/** A link that an operator asks for, or that is handed to them. */
export const LINK_MINUTES = 15;
/** A new colleague may be off duty for a few days. */
export const INVITATION_DAYS = 3;
/** Short, since the link stands in the log. */
export const FIRST_ADMIN_MINUTES = 60;
/** From leaving for the identity provider to coming back. */
export const SSO_MINUTES = 10;
