module.exports = [
  [/^GET \/(towns|places|places\/\{placeId\})$/, ['anyone']],
  [/^(GET|POST) \/sign-up(\/\{token\})?$/, ['anyone']],
];
