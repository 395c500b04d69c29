import type { Capabilities, Statement } from '../api/shapes.js';
import { AreaPicker } from '../areas/area-picker.js';
import { loadWorld } from '../areas/world-map.js';
import { actions, field, form, select, submit } from '../ui/controls.js';
import { topicOptions, valueFields } from '../ui/descriptors.js';
import { Child, fill, h } from '../ui/dom.js';
import { card, hint, title } from '../ui/layout.js';
import { Mistake } from '../ui/notices.js';
import { go } from '../ui/shell.js';
import { DEVICE_ZONE } from '../words/language.js';
import { Desk, OnceSender } from './desk.js';
import { momentIn, momentInput } from './moments.js';
import { review } from './review.js';
import { wordingFields } from './wording.js';

const NO_AREAS = 'With no area, it reaches only subscribers who have chosen no areas themselves.';

const PRIORITIES = [
  ['normal', 'Normal'],
  ['urgent', 'Urgent: passes quiet hours and digests'],
  ['low', 'Low: after everything else'],
] as const;

/** Keeps a draft while the operator looks at other parts of the console. */
export class Composer {
  private draft?: HTMLElement;
  private readonly sender: OnceSender;

  constructor(private readonly desk: Desk) {
    this.sender = new OnceSender(desk.api);
  }

  async view(): Promise<Child> {
    this.draft ??= await this.blankForm();
    return [title('Compose an alert'), this.draft];
  }

  private async blankForm(): Promise<HTMLElement> {
    const { desk } = this;
    const [world, capabilities] = await Promise.all([
      loadWorld(),
      desk.api.get<Capabilities>('capabilities'),
    ]);
    desk.capabilities = capabilities;
    const topics = capabilities.topicDescriptors;
    // None is chosen beforehand, since a wrong topic tells the wrong people.
    const topic = Object.assign(select([['', 'Choose a topic'], ...topicOptions(topics)]), {
      required: true,
    });
    const headline = h('input', { required: true, maxLength: 255 });
    const wording = wordingFields({ hasHeadline: true });
    const priority = select(PRIORITIES);
    const [sendAt, expiresAt] = [momentInput(), momentInput()];
    const areas = new AreaPicker({
      api: desk.api,
      world,
      capabilities,
      whenEmpty: NO_AREAS,
      isForAlert: true,
    });
    const parameterSlot = h('div', 'stack tight');
    let parameters = valueFields([]);
    topic.onchange = () => {
      const descriptors = topics.find(({ name }) => name === topic.value)?.parameterDescriptors ?? [];
      parameters = valueFields(descriptors);
      fill(
        parameterSlot,
        descriptors.length > 0 && [
          parameters.element,
          hint('People who filter on a value that you leave empty are not told.'),
        ],
      );
    };

    const check = async (): Promise<void> => {
      if ((momentIn(sendAt)?.getTime() ?? Infinity) < Date.now())
        throw new Mistake('The time to send has passed.');
      const translated = wording.readHeadlines();
      const notification: Statement = {
        ...{ topic: topic.value, messageType: headline.value.trim(), priority: priority.value },
        ...{ sendAt: momentIn(sendAt)?.toISOString(), expiresAt: momentIn(expiresAt)?.toISOString() },
        headline: translated && { en: headline.value.trim(), ...translated },
        commonPayload: { textMessage: wording.read() },
        infoElements: [{ parameters: parameters.read(), areas: areas.read() }],
      };
      await review(desk, notification, async (path) => {
        const { id } = await this.sender.post(path, { notification });
        this.draft = undefined;
        go('alerts', id);
      });
    };
    const times = h(
      'div',
      'stack tight',
      h('div', 'grid', field('Send at', sendAt), field('Expires at', expiresAt)),
      hint(`In ${DEVICE_ZONE}. What is unsent when it expires is dropped.`),
    );
    const what = card(
      'What',
      field('Topic', topic),
      field('Message type', headline, 'The headline, such as Storm Alert. People can filter on it.'),
      wording.element,
      parameterSlot,
      field('Priority', priority),
      h('details', {}, h('summary', {}, 'Schedule and expiry'), times),
    );
    return form(
      check,
      h('div', 'columns', what, card('Where', areas.element)),
      actions(submit('Review'), hint('Nothing is sent until you confirm.')),
    );
  }
}
