const { ACTIONS } = require('../../dist/src/audit/actions');
const english = require('../../languages/en.json');

test('the console has a sentence for every action of the audit trail', () => {
  expect(Object.keys(english.console.audit.actions).sort()).toEqual(ACTIONS.toSorted());
});
