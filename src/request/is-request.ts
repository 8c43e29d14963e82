import { key, valueAt } from '../kernel/key.js';
import type { Module } from '../module/module-types.js';

/** Marks the reducer of a request's status. */
export const KEEPS_STATUS = key<true>('status');

/** Whether a module is from `defineRequest`. Its slice is a status. */
export function isRequest({ reducer }: Module): boolean {
  return valueAt(reducer, KEEPS_STATUS) ?? false;
}

/** Whether a module is a request or a query, whose epic does nothing until it is asked. */
export function onlyAnswers(module: Module): boolean {
  return 'aborted' in module;
}

/** The requests that a module requires, directly or through other modules. */
export function requiredRequests(module: Module): Module[] {
  const required = new Set(module.requires);
  for (const { requires = [] } of required) for (const each of requires) required.add(each);
  return [...required].filter(isRequest);
}
