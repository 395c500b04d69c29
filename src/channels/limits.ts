/** docs/channels.md lists these, and a test keeps the two alike. */
export const CHANNEL_LIMITS = {
  disabledByReportsPerHour: 50,
  codeHours: 24,
  triesPerCode: 5,
  codesPerAddressPerDay: 5,
  codesPerConsumerPerDay: 25,
  formerSecretHours: 24,
  webhookAnswerBytes: 4096,
  callsPerWebhook: 4,
  callsPerWebhookHost: 100,
  smppReceiptDays: 7,
  faxCharacters: 20_000,
  xCharacters: 280,
  facebookCharacters: 63_206,
} as const;
