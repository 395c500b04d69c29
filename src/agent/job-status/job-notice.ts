import { dateOf, spelledOut } from '../../agent-dialect/agent-values';
import type { MailOrder, Notice } from '../posting/notice';
import type { JobState } from './job-state';

const MAILED_STATUSES = ['completed', 'failed'];

/** Schedulers write this flag as text too. */
function isOn(flag: unknown): boolean {
  return typeof flag === 'string' ? !/^(false|no|off|0)$/i.test(flag.trim()) : Boolean(flag);
}

/** What is no date is shown as it came, since it is no reason to withhold the news. */
function shownDate(value: unknown, form: (date: Date) => string | number): unknown {
  const date = dateOf(value);
  return date ? form(date) : (value ?? '');
}

function mailOf(state: JobState, title: string, text: string, template: string): MailOrder | undefined {
  if (!isOn(state.notify) || !MAILED_STATUSES.includes(state.status.toLowerCase())) return undefined;
  return {
    address: state.email,
    addressField: 'email',
    template,
    subject: `${title} status changed.`,
    values: {
      user: state.user,
      message: text,
      analysisname: state.name ?? title,
      analysisstatus: state.status,
      analysisstartdate: shownDate(state.submission_date, spelledOut),
      analysisresultsfolder: state.output_dir,
      analysisdescription: state.description,
    },
  };
}

export function jobNotice(state: JobState, template: string): Notice {
  const { uuid, status, user, type = 'analysis', name, display_name = name, description } = state;
  const { output_dir = null, workspace_id = '' } = state;
  const title = (type === 'data' ? description : undefined) ?? display_name ?? uuid;
  const text = `${title} ${status.toLowerCase()}`;
  return {
    type,
    user,
    subject: text,
    text,
    mail: mailOf(state, title, text, template),
    shown: {
      workspaceId: typeof workspace_id === 'number' ? String(workspace_id) : workspace_id,
      outputDir: output_dir,
      outputManifest: state.output_manifest ?? null,
      payload: {
        id: uuid,
        action: 'job_status_change',
        status,
        resultfolderid: output_dir,
        user,
        name: name ?? '',
        display_name: display_name ?? '',
        // One is a string and the other a number, as this API documents them.
        startdate: shownDate(state.submission_date, (date) => String(date.getTime())),
        enddate: shownDate(state.completion_date, (date) => date.getTime()),
        analysis_id: state.analysis_id ?? '',
        analysis_name: state.analysis_name ?? '',
        description: description ?? '',
      },
    },
  };
}
