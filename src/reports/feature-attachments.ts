import { Injectable } from '@nestjs/common';
import { LRUCache } from 'lru-cache';
import { CAP_MEDIA_TYPE } from '../cap/document/cap-alert';
import { CapExport } from '../cap/export/cap-export';
import type { Attachment, Envelope, OutgoingMessage } from '../delivery/channel';
import { Finishers } from '../delivery/finishers';
import { HistoryService } from '../history/history.service';
import { NamedValue, withDefaults } from '../matching/parameters';
import { AlertPreparer } from '../notifications/audience/prepared-alert';
import type { Notification } from '../notifications/notification.entity';
import { NotificationsRepository } from '../notifications/notifications.repository';
import { Database } from '../platform/database/database';
import { found, Problem } from '../platform/errors/problem';
import { Slots } from '../platform/queue/slots';
import { inSlices } from '../platform/time/steps';
import type { Bulletin, Variant } from '../rendering/bulletin';
import { ElementSizes } from '../rendering/fitting-elements';
import { englishNameOf } from '../rendering/languages';
import { bulletinFor } from '../rendering/news';
import { canPrint, PRINTED_SCRIPTS } from '../rendering/pdf';
import { csvOf } from './csv-report';
import { pdfOf } from './pdf-report';
import { type Report, reportOf } from './report';
import { ReportsRepository } from './reports.repository';
import { xlsxOf } from './xlsx-report';

const FORMATS = [
  { extension: 'pdf', mediaType: 'application/pdf', write: pdfOf },
  { extension: 'csv', mediaType: 'text/csv; charset=utf-8', write: csvOf },
  {
    extension: 'xlsx',
    mediaType: 'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet',
    write: xlsxOf,
  },
];

const SMALL_REPORT = { lines: 500, characters: 20_000 };
/** One at a time, since each takes seconds and up to 100 MB. */
const largeReports = new Slots(1);

function valueOf({ features }: Variant, feature: string): NamedValue['value'] | undefined {
  return features.find(({ name }) => name === feature)?.value;
}

function asksFor(variant: Variant, feature: string): boolean {
  return variant.channel === 'EMAIL' && valueOf(variant, feature) === true;
}

function isPrintable({ title, paragraphs, columns }: Report): boolean {
  return (
    [title, ...paragraphs].every(canPrint) &&
    columns.every(({ heading, cells }) => canPrint(heading) && cells.every(({ text }) => canPrint(text)))
  );
}

async function reportFile(
  bulletin: Bulletin,
  variant: Variant,
  warn: (warning: string) => Promise<void>,
): Promise<Attachment> {
  const wanted = String(valueOf(variant, 'reportFormat')).toLowerCase().replace(/^xls$/, 'xlsx');
  const { extension, mediaType, write } = FORMATS.find((format) => format.extension === wanted) ?? FORMATS[0];
  const make = async (): Promise<Buffer> => {
    const isPrinted = extension === 'pdf';
    const report = await inSlices(reportOf(bulletin, variant, isPrinted));
    if (isPrinted && !isPrintable(report))
      await warn(
        `A PDF report to readers of ${englishNameOf(variant.language)} may be unreadable, since it can show only ${PRINTED_SCRIPTS} letters.`,
      );
    return write(report);
  };
  const isLarge = new ElementSizes(bulletin).exceeds(variant.elements, SMALL_REPORT);
  const filename = `report-${bulletin.issuedAt.toISOString().slice(0, 10)}.${extension}`;
  return { filename, mediaType, content: await (isLarge ? largeReports.run(make) : make()) };
}

/** Attaches to a mail what its subscription's features ask for. These files are made at sending, and not stored. */
@Injectable()
export class FeatureAttachments {
  /** A notification may have thousands of variants, and all of them are made from this. */
  private readonly sources = new LRUCache<string, { notification: Notification; bulletin: Bulletin }>({
    max: 8,
    ttl: 10_000,
    ttlAutopurge: true,
    ignoreFetchAbort: true,
    fetchMethod: async (id) => {
      const notification = found(await this.notifications.find(id), 'notification');
      return { notification, bulletin: (await this.preparer.prepare(notification, this.database)).bulletin };
    },
  });

  constructor(
    private readonly database: Database,
    private readonly repository: ReportsRepository,
    private readonly notifications: NotificationsRepository,
    private readonly preparer: AlertPreparer,
    private readonly cap: CapExport,
    private readonly history: HistoryService,
    finishers: Finishers,
  ) {
    finishers.addShared((message) => this.addShared(message));
    finishers.addPersonal({
      appliesTo: ({ variant }) => asksFor(variant, 'includeJson'),
      finish: (message, envelope) => this.addJson(message, envelope),
    });
  }

  private async addShared(message: OutgoingMessage): Promise<OutgoingMessage> {
    const { notificationId } = message;
    if (message.variant.channel !== 'EMAIL') return message;
    const features = withDefaults(
      await this.repository.featuresOffered(notificationId),
      message.variant.features,
    );
    const variant = { ...message.variant, features };
    const attachments = [...message.attachments];
    if (asksFor(variant, 'includeReport')) {
      const bulletin = bulletinFor((await this.sources.forceFetch(notificationId)).bulletin, variant);
      const warn = (warning: string): Promise<void> => this.notifications.addWarning(notificationId, warning);
      if (bulletin.followup?.kind !== 'cancel') attachments.push(await reportFile(bulletin, variant, warn));
    }
    if (asksFor(variant, 'includeCap')) attachments.push(...(await this.capFile(notificationId, variant)));
    return { ...message, variant, attachments };
  }

  /** None if it would be too large, since the words must still arrive. */
  private async capFile(notificationId: string, { elements }: Variant): Promise<Attachment[]> {
    const { notification } = await this.sources.forceFetch(notificationId);
    try {
      const content = Buffer.from(await this.cap.write(notification, elements));
      return [{ filename: 'alert.xml', mediaType: CAP_MEDIA_TYPE, content }];
    } catch (error) {
      if (!(error instanceof Problem && error.code === 'too-large')) throw error;
      await this.notifications.addWarning(notificationId, `alert.xml was left out. ${error.message}`);
      return [];
    }
  }

  private async addJson(message: OutgoingMessage, { deliveryId }: Envelope): Promise<OutgoingMessage> {
    const content = Buffer.from(JSON.stringify(await this.history.delivery({ id: deliveryId })));
    const file = { filename: 'notification.json', mediaType: 'application/json', content };
    return { ...message, attachments: [...message.attachments, file] };
  }
}
