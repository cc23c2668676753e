import { REGION } from '../../sandbox/aws/environment.ts';

export const ACCOUNT = '000000000000';
export const arn = (service, resource) => `arn:aws:${service}:${REGION}:${ACCOUNT}:${resource}`;
export const queueArn = (url) => arn('sqs', url.split('/').at(-1));
export const secretArn = (id) => (id.startsWith('arn:') ? id : arn('secretsmanager', `secret:${id}-AbCdEf`));

const PSEUDO = {
  'AWS::Partition': 'aws',
  'AWS::Region': REGION,
  'AWS::AccountId': ACCOUNT,
  'AWS::URLSuffix': 'invalid',
};

/** Evaluates CloudFormation's functions. `values` has each `Ref` by name and each attribute as `Name.Attribute`. */
export function resolve(node, values) {
  const named = (name) => {
    const value = values[name] ?? PSEUDO[name];
    if (value === undefined) throw new Error(`The template refers to ${name}, which has no value here.`);
    return value;
  };
  if (Array.isArray(node)) return node.map((each) => resolve(each, values));
  if (typeof node !== 'object' || node === null) return node;
  if (node.Ref) return named(node.Ref);
  if (node['Fn::GetAtt']) return named(node['Fn::GetAtt'].join('.'));
  if (node['Fn::Sub']) return node['Fn::Sub'].replace(/\$\{(.+?)\}/g, (_, name) => named(name));
  if (node['Fn::Join']) return resolve(node['Fn::Join'][1], values).join(node['Fn::Join'][0]);
  return Object.fromEntries(Object.entries(node).map(([key, each]) => [key, resolve(each, values)]));
}
