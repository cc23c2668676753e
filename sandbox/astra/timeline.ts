type Transition = { at: number; resourceId: string; apply: () => void };

/** Astra's background work. It follows the clock and not timers, so moving the clock moves Astra. */
export class Timeline {
  private waiting: Transition[] = [];

  after(delayMs: number, resourceId: string, apply: () => void): void {
    this.waiting.push({ at: Date.now() + delayMs, resourceId, apply });
    this.waiting.sort((a, b) => a.at - b.at);
  }

  isBusy(resourceId: string): boolean {
    return this.waiting.some((transition) => transition.resourceId === resourceId);
  }

  cancel(resourceId: string): void {
    this.waiting = this.waiting.filter((transition) => transition.resourceId !== resourceId);
  }

  applyDue(): void {
    while (this.waiting[0] && this.waiting[0].at <= Date.now()) this.waiting.shift()?.apply();
  }
}
