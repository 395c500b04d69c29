const USERS = ['service', 'consumer', 'trusted'];

module.exports = [
  [/^GET \/$/, ['anyone']],
  [/^POST \/(notification|job-status)$/, ['service', 'producer', 'trusted']],
  [/^GET \/((unseen-|last-ten-|count-)?messages|system\/(new-|unseen-)?messages)$/, USERS],
  [/^POST \/(system\/)?(seen|mark-all-seen|delete)$/, USERS],
  [/^POST \/system\/(received|mark-all-received)$/, USERS],
  [/^DELETE \/(system\/)?delete-all$/, USERS],
  [/^\w+ \/admin\/system(-types|\/\{uuid\})?$/, ['trusted-manager']],
  [/^GET \/stream$/, [...USERS, 'ticket']],
  [/^POST \/stream\/tickets$/, USERS],
];
