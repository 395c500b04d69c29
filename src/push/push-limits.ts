/** docs/push.md lists these. */
export const PUSH_LIMITS = {
  shortestMessage: 3,
  longestMessage: 250,
  importedDevices: 10_000,
  fcmPayloadBytes: 4096,
  apnsPayloadBytes: 4096,
  /** 4096 less the header, the delimiter and the tag of RFC 8291. */
  webPushPayloadBytes: 3993,
  /** After a 413. Mozilla's service is reported to take as little as 2,375 bytes for a phone, with the encryption. */
  shorterWebPushBytes: 2000,
  /** A longer link is left out, so that it cannot crowd out the text. */
  linkBytes: 1000,
} as const;
