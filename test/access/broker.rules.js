// Who may call what, besides the admin. Written apart from the routes' own declarations, to check them.
// The first rule that fits "METHOD /path" holds.
module.exports = [
  [/^GET \/(capabilities|health)\b/, ['anyone']],
  [/^(GET|POST) \/unsubscribe\/\{token\}$/, ['anyone']],
  [/^\w+ \/(admin|subscriptions|notification-broker)\b/, []],
  [/^GET \/metrics$/, ['service']],
  [/^(GET|POST) \/consumers$/, ['service']],
  [/^POST \/consumers\/\{consumerId\}\/tokens$/, ['service']],
  [/^\w+ \/consumers\/\{consumerId\}/, ['service', 'consumer']],
  [/^POST \/areas\/convert$/, ['service', 'consumer']],
  [/^\w+ \/producers\/(?!\{producerId\}\/test$)/, ['producer']],
];
