import type { Clock } from '../../slack/mrkdwn.ts';
import type { ShownChannel, ShownMessage, ShownPerson, Snapshot, Suggestion } from '../protocol.ts';
import { act } from './server.ts';

/** A channel's id, or one of the app's two tabs. */
export type Place = string;
export const APP_MESSAGES: Place = 'app-messages';
export const APP_HOME: Place = 'app-home';

const SEEN_KEY = 'seen';

/** Who the visitor is acting as, where they are, and what each sample person has read. */
export class Session {
  person: ShownPerson;
  place: Place = '';
  onChange: () => void = () => {};
  readonly history: string[] = [];
  private readonly seen = new Set(sessionStorage.getItem(SEEN_KEY)?.split(' '));

  constructor(public snapshot: Snapshot) {
    const [first] = snapshot.people;
    if (!first) throw new Error('The sandbox has no sample people.');
    this.person = first;
    this.settle();
  }

  get channels(): ShownChannel[] {
    return this.snapshot.channels.filter(({ members }) => members.includes(this.person.id));
  }

  get inApp(): boolean {
    return this.place === APP_MESSAGES || this.place === APP_HOME;
  }

  get channelId(): string {
    return this.inApp ? this.person.dm : this.place;
  }

  get clock(): Clock {
    return { now: this.snapshot.now, timeZone: Intl.DateTimeFormat().resolvedOptions().timeZone };
  }

  readonly nameOf = (id: string): string | undefined => this.snapshot.names[id];

  messagesIn(channel: string, person = this.person.id): ShownMessage[] {
    return this.snapshot.messages.filter((each) => each.channel === channel && (each.visibleTo ?? person) === person);
  }

  unreadIn(channel: string, person = this.person.id): number {
    return this.messagesIn(channel, person).filter(({ ts, user }) => user !== person && !this.seen.has(person + ts))
      .length;
  }

  receive(snapshot: Snapshot): void {
    this.snapshot = snapshot;
    this.settle();
  }

  actAs(id: string): void {
    this.person = this.snapshot.people.find((person) => person.id === id) ?? this.person;
    this.go(this.place);
  }

  go(place: Place): void {
    this.place = place;
    this.settle();
    if (place === APP_HOME) void act({ type: 'home', person: this.person.id });
  }

  say(text: string): Promise<void> {
    if (this.history.at(-1) !== text) this.history.push(text);
    return act({ type: 'say', person: this.person.id, channel: this.channelId, text });
  }

  follow(suggestion: Suggestion): Promise<void> {
    this.place = '';
    this.actAs(suggestion.person);
    return this.say(commandOf(suggestion));
  }

  private settle(): void {
    if (!this.inApp && !this.channels.some(({ id }) => id === this.place)) {
      this.place = this.channels[0]?.id ?? APP_MESSAGES;
    }
    if (this.place !== APP_HOME) {
      for (const { ts } of this.messagesIn(this.channelId)) this.seen.add(this.person.id + ts);
      sessionStorage.setItem(SEEN_KEY, [...this.seen].join(' '));
    }
    this.onChange();
  }
}

export function commandOf({ command }: Suggestion): string {
  return command.startsWith('/') ? command : `/astra ${command}`.trim();
}
