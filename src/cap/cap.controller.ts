import { Controller, createParamDecorator, ExecutionContext, Get, Param, Post, Query } from '@nestjs/common';
import { ApiBody, ApiConsumes, ApiTags } from '@nestjs/swagger';
import type { Request } from 'express';
import { Allow, Needs } from '../auth/allow';
import { type Caller, CurrentCaller, producerIdOf } from '../auth/caller';
import { CAP_TOPIC } from '../geocodes/areas';
import { AcceptedView } from '../notifications/notification.dto';
import { answerTo } from '../notifications/publisher';
import { InertDocument, Located } from '../platform/http/answers';
import { Describe } from '../platform/http/describe';
import { Id } from '../platform/http/input.pipe';
import { BytesBody, charsetOf } from '../platform/http/request-body';
import { TopicName } from '../platform/input/standard-fields';
import { AudienceView } from '../producers/notify.dto';
import { CAP_1_2, CAP_MEDIA_TYPE } from './document/cap-alert';
import { CapExport } from './export/cap-export';
import { CapIntake, type RawDocument } from './intake/cap-intake';
import { CapRehearsal } from './intake/cap-rehearsal';
import { refuseFeedFormats } from './readers/any-format';

const EXAMPLE = `<alert xmlns="${CAP_1_2}">
  <identifier>frost-1</identifier>
  <sender>duty@example.org</sender>
  <sent>2030-01-15T06:00:00+01:00</sent>
  <status>Actual</status>
  <msgType>Alert</msgType>
  <scope>Public</scope>
  <info>
    <category>Met</category>
    <event>Frost</event>
    <urgency>Expected</urgency>
    <severity>Severe</severity>
    <certainty>Likely</certainty>
    <headline>Hard frost tonight</headline>
    <area><areaDesc>Valencia</areaDesc><circle>39.5,-0.4 30</circle></area>
  </info>
</alert>`;
const XML = { type: 'string', example: EXAMPLE };

class CapQuery {
  @TopicName('The topic to publish to; the built-in CAP topic by default.', {
    optional: true,
    example: CAP_TOPIC,
  })
  topic?: string;
}

/** Undecoded, since XML names its own encoding. */
const Document = createParamDecorator((_: unknown, context: ExecutionContext): RawDocument => {
  const request = context.switchToHttp().getRequest<Request>();
  return { bytes: request.body as Buffer, charset: charsetOf(request) };
});

@ApiTags('CAP')
@Controller('producers/:producerId')
export class CapController {
  constructor(
    private readonly intake: CapIntake,
    private readonly rehearsal: CapRehearsal,
    private readonly output: CapExport,
  ) {}

  @Post('cap')
  @Allow('producer', 'sender')
  @Needs('notify')
  @BytesBody()
  @ApiConsumes(CAP_MEDIA_TYPE)
  @ApiBody({ description: 'One CAP 1.1 or 1.2 alert.', schema: XML })
  @Describe('Publish a CAP alert', {
    status: 202,
    body: AcceptedView,
    notes: 'The warnings tell what was fixed or left out, and why an alert is sent to nobody.',
  })
  async publish(
    @CurrentCaller() caller: Caller,
    @Param('producerId') producerId: string,
    @Query() { topic }: CapQuery,
    @Document() document: RawDocument,
  ): Promise<Located<AcceptedView>> {
    await refuseFeedFormats(document.bytes);
    await this.rehearsal.refuseIfApprovalIsNeeded(caller, producerIdOf(caller, producerId), document, topic);
    return answerTo(
      producerId,
      await this.intake.receive(caller, producerIdOf(caller, producerId), document, topic),
    );
  }

  @Post('cap/audience')
  @Allow('producer', 'sender')
  @Needs('notify')
  @BytesBody()
  @ApiConsumes(CAP_MEDIA_TYPE)
  @ApiBody({ description: 'One CAP 1.1 or 1.2 alert.', schema: XML })
  @Describe('Count who would be told of a CAP alert, and send nothing', { body: AudienceView })
  async audience(
    @CurrentCaller() caller: Caller,
    @Param('producerId') producerId: string,
    @Query() { topic }: CapQuery,
    @Document() document: RawDocument,
  ): Promise<AudienceView> {
    await refuseFeedFormats(document.bytes);
    return this.rehearsal.audience(caller, producerIdOf(caller, producerId), document, topic);
  }

  @Get('notifications/:notificationId/cap')
  @Allow('producer', 'viewer')
  @Describe('Get a notification as CAP 1.2', { mediaType: CAP_MEDIA_TYPE, schema: XML })
  get(@Param('producerId') producerId: string, @Id('notification') id: string): Promise<InertDocument> {
    return this.output.document(producerId, id);
  }
}
