import { MESSAGE_TYPE } from '../matching/expression/compile';
import { KEYWORDS } from '../matching/expression/parse';
import {
  asDeclared,
  comparable,
  Descriptor,
  faultOf,
  isNumeric,
  PARAMETER_TYPES,
  ParameterType,
  Value,
  valueFromText,
} from '../matching/parameters';
import { messageOf } from '../platform/errors/caught';
import { invalid, pathTo, quote } from '../platform/errors/problem';
import { isJsonObject } from '../platform/text/json';
import { mapInSteps, Steps } from '../platform/time/steps';
import { TopicTemplate } from '../rendering/bulletin';
import { readLanguage, readTranslations } from '../rendering/languages';
import { compileTopicTemplate } from '../rendering/liquid';
import { TemplateBudget } from '../rendering/template-budget';
import { readRepeatAfter } from './repeat-after';
import { DescriptorInput, TemplateInput, TopicInput } from './topic.dto';
import { TopicDefinition } from './topic.entity';

function readType(given: string, path: string): ParameterType {
  const bare = given.replace(/^java\.(lang|util)\./i, '').toLowerCase();
  const type = PARAMETER_TYPES.find((candidate) => candidate.toLowerCase() === bare);
  if (!type) throw invalid(path, `must be one of ${PARAMETER_TYPES.join(', ')}, not ${quote(given)}`);
  return type;
}

function readDescriptor(input: DescriptorInput, path: string): Descriptor {
  const { name, description, unit, required = false } = input;
  const type = readType(input.type, pathTo(path, 'type'));
  const labels = input.labels && readTranslations(input.labels, pathTo(path, 'labels'));
  const descriptor: Descriptor = { name, type, required, description, unit, labels };

  // Each is checked against those before it, so that limits, valid values and the default agree.
  const fitting = (given: unknown, at: string): Value => {
    const value = valueFromText(type, given);
    const fault = faultOf(descriptor, value);
    if (fault) throw invalid(at, fault);
    return asDeclared(descriptor, value as Value);
  };
  for (const limit of ['minimumValue', 'maximumValue'] as const) {
    if (input[limit] === undefined) continue;
    if (!isNumeric(type) && type !== 'Date')
      throw invalid(pathTo(path, limit), 'applies only to numbers and dates');
    descriptor[limit] = fitting(input[limit], pathTo(path, limit));
  }
  const validPath = pathTo(path, 'validValues');
  if (input.validValues?.length) {
    const values = input.validValues.map((value, index) => fitting(value, pathTo(validPath, index)));
    if (new Set(values.map((value) => comparable(type, value))).size < values.length)
      throw invalid(validPath, 'has a value twice');
    descriptor.validValues = values;
  } else if (type === 'CodeList') {
    throw invalid(validPath, 'is required for a CodeList');
  }
  if (input.defaultValue !== undefined)
    descriptor.defaultValue = fitting(input.defaultValue, pathTo(path, 'defaultValue'));
  if (input.valueLabels) {
    const labelsPath = pathTo(path, 'valueLabels');
    const entries = Object.entries(input.valueLabels).map(([given, texts]: [string, unknown]) => {
      const value = String(fitting(given, labelsPath));
      const at = pathTo(labelsPath, value);
      if (!isJsonObject(texts)) throw invalid(at, 'must be texts by language, such as {"en": "…"}');
      return [value, readTranslations(texts, at)] as const;
    });
    descriptor.valueLabels = Object.fromEntries(entries);
  }
  return descriptor;
}

function readDescriptors(
  inputs: DescriptorInput[],
  path: string,
  isReserved: (name: string) => boolean,
): Steps<Descriptor[]> {
  return mapInSteps(inputs, (input, index) => {
    const at = pathTo(path, index);
    if (isReserved(input.name))
      throw invalid(pathTo(at, 'name'), `${input.name} already has a meaning in expressions`);
    if (inputs.findIndex(({ name }) => name === input.name) < index)
      throw invalid(pathTo(at, 'name'), `${input.name} is declared twice`);
    return readDescriptor(input, at);
  });
}

function readTemplate(input: TemplateInput, path: string): TopicTemplate {
  const { channel, subject, text, html } = input;
  if (!subject && !text && !html) throw invalid(path, 'needs a subject, a text or html');
  for (const [part, source] of Object.entries({ subject, text, html })) {
    try {
      if (source)
        new TemplateBudget().spend(() => compileTopicTemplate(source, part === 'html' ? 'html' : 'text'));
    } catch (error) {
      throw invalid(
        pathTo(path, part),
        `is not valid Liquid: ${messageOf(error).slice(0, 300).toWellFormed()}`,
      );
    }
  }
  const language =
    input.language === undefined ? undefined : readLanguage(input.language, pathTo(path, 'language'));
  return { language, channel, subject, text, html };
}

export function* readTopic(input: TopicInput): Steps<TopicDefinition> {
  const { name, parameterDescriptors = [], featureDescriptors = [], templates = [] } = input;
  // A comma would split the name in the `topics` filter.
  if (!URL.canParse(name) || /[\s,]/.test(name)) {
    throw invalid(
      'name',
      `must be a URL without spaces or commas, such as https://example.org/topic/frost, not ${quote(name)}`,
    );
  }
  const isReserved = (parameter: string): boolean =>
    parameter === MESSAGE_TYPE.name || KEYWORDS.includes(parameter.toLowerCase());
  return {
    name,
    description: input.description ?? null,
    repeatAfter: input.repeatAfter === undefined ? null : readRepeatAfter(input.repeatAfter, 'repeatAfter'),
    approvalAbove: input.approvalAbove ?? null,
    signUp: input.signUp ?? false,
    titles: readTranslations(input.titles ?? {}, 'titles'),
    parameters: yield* readDescriptors(parameterDescriptors, 'parameterDescriptors', isReserved),
    features: yield* readDescriptors(featureDescriptors, 'featureDescriptors', () => false),
    templates: yield* mapInSteps(templates, (template, index) =>
      readTemplate(template, pathTo('templates', index)),
    ),
  };
}
