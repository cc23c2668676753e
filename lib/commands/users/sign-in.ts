import type { AstraReader } from '../../astra/client.ts';
import { Refusal } from '../../refusal.ts';
import type { Description } from '../../requests/change.ts';
import { userLock } from '../../requests/running/locks.ts';
import { authorOf, mayBeOwn } from '../../requests/running/ownership.ts';
import type { Step } from '../../requests/step.ts';
import { isOwner, requireUnchanged, type Target } from './target.ts';

/** What `user disable` and `user enable` share. */

export async function requireSwitchable(astra: AstraReader, target: Target, to: boolean): Promise<void> {
  const [user] = await Promise.all([astra.get('users', target.id), requireUnchanged(astra, target)]);
  if (user?.isEnabled === to) throw new Refusal(`${target.email} is already ${to ? 'enabled' : 'disabled'}.`);
}

export function describeSwitch(user: Target, to: boolean): Description {
  return {
    title: `${to ? 'Enable' : 'Disable'} ${user.email}`,
    target: user.email,
    facts: [
      ['Name', user.name],
      ['Role', user.access?.role ?? 'none'],
      ['Sign-in', to ? 'disabled → enabled' : 'enabled → disabled'],
    ],
    locks: [userLock(user.email)],
    touchesOwner: isOwner(user),
  };
}

export function switchesSignIn({ id, email }: Target, to: boolean): Step {
  return {
    title: `${to ? 'Enable' : 'Disable'} the user ${email}, and keep their role bindings`,
    irreversible: true,
    async look(run) {
      const now = run.sent ? await run.astra.get('users', id) : undefined;
      if (now?.isEnabled !== to) return undefined;
      // If someone else did the same, this request's own write may be still to land, and is waited for.
      const author = await authorOf(run, { id, metadata: { labels: [], createdBy: now.metadata.modifiedBy } });
      return mayBeOwn(author, run.doubted) ? {} : undefined;
    },
    act: ({ astra }) => astra.setUserEnabled(id, to).then(() => ({})),
  };
}
