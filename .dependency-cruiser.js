const doors = [
  'producers|imports|agent|agent-dialect|job-status|cap|incidents',
  'channels|push|reports|places|sign-up',
  'inbox|system-notifications|feeds|web|api-console|operations|operators|cli|check|client',
].join('|');

module.exports = {
  forbidden: [
    { name: 'no-file-cycles', severity: 'error', from: {}, to: { circular: true } },
    {
      name: 'no-folder-cycles',
      severity: 'error',
      scope: 'folder',
      from: { path: '^src/[^/]+$' },
      to: { path: '^src/[^/]+$', circular: true },
    },
    {
      name: 'platform-knows-no-feature',
      severity: 'error',
      from: { path: '^src/platform/' },
      to: { path: '^src/', pathNot: '^src/platform/' },
    },
    {
      name: 'core-knows-no-door',
      severity: 'error',
      from: { path: '^src/[^/]+/', pathNot: `^src/(${doors})/` },
      to: { path: `^src/(${doors})/` },
    },
    {
      name: 'matching-is-pure',
      severity: 'error',
      from: { path: '^src/matching/' },
      to: {
        path: '^src/|node_modules/(@nestjs|typeorm|pg)/',
        pathNot: '^src/(matching/|platform/(errors/|limits|time/|text/(fold|nearest)))',
      },
    },
  ],
  options: { doNotFollow: { path: 'node_modules' }, tsPreCompilationDeps: true },
};
