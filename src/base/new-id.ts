/** A UUID. React Native and pages that aren't served securely have none, and get random digits. */
export function newId(): string {
  const { crypto } = globalThis as { crypto?: Partial<Crypto> };
  return crypto?.randomUUID?.() ?? `${Math.random()}${Math.random()}`.replace(/\D/g, '');
}
