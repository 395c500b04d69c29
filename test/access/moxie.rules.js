module.exports = [
  [/^GET \/(notifications\b|push\/webpush\/key$)/, ['anyone']],
  [/^POST (\/notifications)?\/(un)?register\/(gcm|apns|webpush)$/, ['anyone']],
  [/^POST \/renew\/webpush$/, ['anyone']],
  [/^(POST|DELETE) \/(notifications\b|push$)/, ['producer']],
];
