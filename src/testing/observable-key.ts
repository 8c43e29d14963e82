/** The key by which RxJS knows an object that can give an Observable of itself. */
export const OBSERVABLE = (Symbol as { observable?: symbol }).observable ?? '@@observable';
