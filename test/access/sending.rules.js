module.exports = [
  [
    /^POST \/producers\/\{producerId\}\/(notifications\/\{notificationId\}\/followups\/)?review$/,
    ['producer', 'sender'],
  ],
  [/^POST \/producers\/\{producerId\}\/test$/, ['sender']],
  [/^POST \/admin\/approvals\/\{approvalId\}\/override$/, []],
  [/^\w+ \/admin\/(drafts|approvals)(?!.*override)/, ['sender']],
];
