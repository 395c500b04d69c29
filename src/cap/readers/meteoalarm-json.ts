import { alertElementOf, listOf, objectOf, scalarOf } from './cap-json';
import { entryOf, JsonReader } from './listing';

/** MeteoAlarm's list of whole alerts, each with CAP's own names. */
export const METEOALARM_JSON: JsonReader = {
  name: "MeteoAlarm's JSON",
  recognises(json) {
    const { warnings } = objectOf(json);
    return (
      Array.isArray(warnings) && (warnings.length === 0 || warnings.some((one) => 'alert' in objectOf(one)))
    );
  },
  list: (json) => ({
    entries: listOf(objectOf(json).warnings).map((warning) => {
      const alert = objectOf(objectOf(warning).alert);
      return entryOf(alert, scalarOf(alert.identifier) || 'An alert', alert.sent, {
        alert: () => alertElementOf(alert),
      });
    }),
  }),
};
