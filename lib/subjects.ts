/**
 * What help, App Home and the command reference group commands by. A command belongs to the subject that it declares,
 * else to the one that has it in `first`, else to the first subject that has a word of its name.
 */
const SUBJECTS = [
  {
    name: 'apps',
    title: 'Apps',
    words: ['app', 'asset', 'hook', 'task'],
    first: ['apps', 'app', 'app manage', 'app clone'],
  },
  {
    name: 'backups',
    title: 'Backups',
    words: ['backup', 'snapshot', 'schedule'],
    first: ['coverage', 'backups', 'backup create', 'app restore'],
  },
  {
    name: 'replication',
    title: 'Replication',
    words: ['replication'],
    first: ['replications', 'replication add', 'replication failover'],
  },
  {
    name: 'clusters',
    title: 'Clusters',
    words: ['cluster', 'cloud', 'namespace'],
    first: ['clusters', 'namespaces', 'cluster add', 'cluster manage'],
  },
  {
    name: 'storage',
    title: 'Storage',
    words: ['storage', 'backend', 'volume', 'bucket'],
    first: ['volumes', 'buckets', 'backends', 'bucket add'],
  },
  {
    name: 'monitoring',
    title: 'Monitoring',
    words: ['notification', 'subscription', 'subscribe', 'unsubscribe', 'alert'],
    first: ['health', 'notifications', 'subscribe'],
  },
  {
    name: 'access',
    title: 'Access',
    words: ['access', 'join', 'help'],
    first: ['join', 'whoami', 'requests', 'access request', 'access review', 'access revoke'],
  },
  {
    name: 'ldap',
    title: 'LDAP',
    words: ['ldap'],
    first: ['ldap', 'ldap configure', 'ldap add-user', 'ldap add-group'],
  },
  { name: 'users', title: 'Users', words: ['user', 'group'], first: ['users', 'groups', 'user create', 'user role'] },
  { name: 'admin', title: 'Admin', words: ['credential', 'certificate', 'license'], first: ['audit', 'doctor'] },
  { name: 'other', title: 'Other', words: [], first: [] },
] as const;

export type SubjectName = (typeof SUBJECTS)[number]['name'];

/** `first` names the commands that stand for it in help's overview. */
export type Subject = { name: SubjectName; title: string; words: readonly string[]; first: readonly string[] };

type Filed = { name: string; subject?: SubjectName | undefined };

export type Group<Command> = Subject & { commands: Command[] };

export const subjects: readonly Subject[] = SUBJECTS;

export function subjectOf({ name, subject }: Filed): SubjectName {
  const words = name.split(/[ -]/).flatMap((word) => [word, word.replace(/s$/, '')]);
  const found =
    subjects.find(({ first }) => first.includes(name)) ??
    subjects.find((each) => each.words.some((word) => words.includes(word)));
  return subject ?? found?.name ?? 'other';
}

/** Only the subjects that have any of these commands. */
export function bySubject<Command extends Filed>(commands: readonly Command[]): Group<Command>[] {
  const names = commands.map(subjectOf);
  return subjects
    .map((subject) => ({ ...subject, commands: commands.filter((_, index) => names[index] === subject.name) }))
    .filter((group) => group.commands.length > 0);
}
