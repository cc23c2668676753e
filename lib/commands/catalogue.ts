import { clouds } from './clusters/clouds.ts';
import { cluster } from './clusters/cluster.ts';
import { clusters } from './clusters/clusters.ts';
import { managedClusters } from './clusters/managed-clusters.ts';
import { namespaces } from './clusters/namespaces.ts';
import { help } from './general/help.ts';
import { notifications } from './general/notifications.ts';
import { requests } from './general/requests.ts';
import { whoami } from './general/whoami.ts';
import { ldapGroups } from './ldap/groups.ts';
import { ldap } from './ldap/status.ts';
import { ldapUsers } from './ldap/users.ts';
import type { Command } from './query.ts';
import { audit } from './security/audit.ts';
import { certificates } from './security/certificates.ts';
import { credentials } from './security/credentials.ts';
import { backends } from './storage/backends.ts';
import { buckets } from './storage/buckets.ts';
import { storageClasses } from './storage/storage-classes.ts';
import { volumes } from './storage/volumes.ts';
import { userCreate } from './users/create.ts';
import { groups } from './users/groups.ts';
import { userRemove } from './users/remove.ts';
import { userResetPassword } from './users/reset-password.ts';
import { userRole } from './users/role.ts';
import { user } from './users/user.ts';
import { users } from './users/users.ts';

/** Every command, in the order that help shows them. */
export const catalogue: readonly Command[] = [
  help,
  whoami,
  clouds,
  clusters,
  managedClusters,
  cluster,
  namespaces,
  storageClasses,
  backends,
  volumes,
  buckets,
  users,
  user,
  groups,
  notifications,
  requests,
  ldap,
  ldapUsers,
  ldapGroups,
  credentials,
  certificates,
  audit,
  userCreate,
  userRole,
  userRemove,
  userResetPassword,
];
