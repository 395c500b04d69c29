import { Descriptor, ParameterType } from '../matching/parameters';
import { DescriptorInput, TopicView } from './topic.dto';
import { Topic } from './topic.entity';

/** The broker API names types by their Java classes. */
function javaNameOf(type: ParameterType): string {
  if (type === 'CodeList') return type;
  return type === 'Date' ? 'java.util.Date' : `java.lang.${type}`;
}

function descriptorViews(descriptors: Descriptor[]): DescriptorInput[] {
  return descriptors.map((descriptor) => ({ ...descriptor, type: javaNameOf(descriptor.type) }));
}

export function publicTopicView(topic: Topic): TopicView {
  const { id, name, description, titles, parameters, features, repeatAfter, approvalAbove, signUp } = topic;
  return {
    id,
    name,
    description: description ?? undefined,
    titles,
    parameterDescriptors: descriptorViews(parameters),
    featureDescriptors: descriptorViews(features),
    repeatAfter: repeatAfter ?? undefined,
    approvalAbove: approvalAbove ?? undefined,
    signUp: signUp || undefined,
  };
}

export function ownersTopicView(topic: Topic): TopicView {
  return Object.assign(publicTopicView(topic), {
    templates: topic.templates,
    producerId: topic.producerId ?? undefined,
  });
}
