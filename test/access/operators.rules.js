module.exports = [
  [/^\w+ \/operators\/sign-in\b/, ['anyone']],

  [
    /^GET \/admin\/(me|audit|checklist|operators|notifications|deliveries|topics|producers|providers)\b/,
    ['viewer'],
  ],
  [
    /^GET \/admin\/(consumers(\/subscriptions)?$|addresses|devices|cap-sources|social-accounts|system)/,
    ['viewer'],
  ],
  [/^GET \/(subscriptions|notification-broker|producers)\b/, ['viewer']],
  [/^GET \/admin\/(places|groups)/, ['viewer']],
  [/^GET \/consumers(\/\{consumerId\})?$/, ['viewer']],
  [
    /^GET \/consumers\/\{consumerId\}\/(addresses|languageCode|subscriptions|notifications|explain)\b/,
    ['viewer'],
  ],
  [/^DELETE \/admin\/operators\/\{operatorId\}\/tokens\/\{tokenId\}$/, ['viewer']],

  [/^POST \/producers\/(\{producerId\}\/)?(notify|audience|preview|cap|cap\/audience)$/, ['sender']],
  [/^POST \/producers\/\{producerId\}\/notifications\/\{notificationId\}\/followups$/, ['sender']],
  [/^POST \/admin\/deliveries\/(\{deliveryId\}\/)?resend$/, ['sender']],
  [/^POST \/areas\/convert$/, ['sender']],
];
