module.exports = [
  [/^GET \/(me|console|assets\/.*)$/, ['anyone']],
  [/^GET \/m\/\{token\}$/, ['anyone']],
  [/^POST \/sign-in(\/links)?$/, ['anyone']],
  [/^POST \/sign-in\/links\/\{consumerId\}$/, ['service']],
];
