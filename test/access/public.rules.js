module.exports = [
  [/^GET \/(welcome|towns|places|places\/\{placeId\})$/, ['anyone']],
  [/^(GET|POST) \/sign-up(\/\{token\})?$/, ['anyone']],
];
