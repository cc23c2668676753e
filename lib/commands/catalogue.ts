import { join } from './access/join.ts';
import { userLink } from './access/link.ts';
import { accessRequest } from './access/request.ts';
import { accessReview } from './access/review.ts';
import { accessRevoke } from './access/revoke.ts';
import { userUnlink } from './access/unlink.ts';
import { subscribe } from './alerts/subscribe.ts';
import { subscriptions } from './alerts/subscriptions.ts';
import { unsubscribe } from './alerts/unsubscribe.ts';
import { app } from './apps/app.ts';
import { apps } from './apps/apps.ts';
import { assets } from './apps/assets.ts';
import { backupCreate } from './apps/backup-create.ts';
import { backupRemove } from './apps/backup-remove.ts';
import { backups } from './apps/backups.ts';
import { appClone } from './apps/clone.ts';
import { hooks } from './apps/hooks.ts';
import { appManage } from './apps/manage.ts';
import { appRestore } from './apps/restore.ts';
import { scheduleAdd } from './apps/schedule-add.ts';
import { scheduleRemove } from './apps/schedule-remove.ts';
import { schedules } from './apps/schedules.ts';
import { snapshotCreate } from './apps/snapshot-create.ts';
import { snapshotRemove } from './apps/snapshot-remove.ts';
import { snapshots } from './apps/snapshots.ts';
import { tasks } from './apps/tasks.ts';
import { appUnmanage } from './apps/unmanage.ts';
import { clusterAdd } from './clusters/add.ts';
import { clouds } from './clusters/clouds.ts';
import { cluster } from './clusters/cluster.ts';
import { clusters } from './clusters/clusters.ts';
import { clusterManage } from './clusters/manage.ts';
import { managedClusters } from './clusters/managed-clusters.ts';
import { namespaces } from './clusters/namespaces.ts';
import { clusterRemove } from './clusters/remove.ts';
import { clusterRotate } from './clusters/rotate.ts';
import { clusterUnmanage } from './clusters/unmanage.ts';
import { coverage } from './general/coverage.ts';
import { doctor } from './general/doctor.ts';
import { health } from './general/health.ts';
import { help } from './general/help.ts';
import { notifications } from './general/notifications.ts';
import { requests } from './general/requests.ts';
import { whoami } from './general/whoami.ts';
import { ldapAddGroup } from './ldap/add-group.ts';
import { ldapAddUser } from './ldap/add-user.ts';
import { ldapConfigure } from './ldap/configure.ts';
import { ldapDisable } from './ldap/disable.ts';
import { ldapEnable } from './ldap/enable.ts';
import { ldapGroups } from './ldap/groups.ts';
import { groupRemove } from './ldap/remove-group.ts';
import { ldapReset } from './ldap/reset.ts';
import { ldap } from './ldap/status.ts';
import { ldapUsers } from './ldap/users.ts';
import type { Command } from './query.ts';
import { replicationAdd } from './replication/add.ts';
import { replicationFailover } from './replication/failover.ts';
import { replicationRemove } from './replication/remove.ts';
import { replications } from './replication/replications.ts';
import { replicationResync } from './replication/resync.ts';
import { replicationReverse } from './replication/reverse.ts';
import { audit } from './security/audit.ts';
import { certificates } from './security/certificates.ts';
import { credentials } from './security/credentials.ts';
import { licenses } from './security/licenses.ts';
import { bucketAdd } from './storage/add-bucket.ts';
import { backends } from './storage/backends.ts';
import { bucketDefault } from './storage/bucket-default.ts';
import { bucketRemove } from './storage/bucket-remove.ts';
import { buckets } from './storage/buckets.ts';
import { storageClasses } from './storage/storage-classes.ts';
import { volumes } from './storage/volumes.ts';
import { userCreate } from './users/create.ts';
import { userDisable } from './users/disable.ts';
import { userEnable } from './users/enable.ts';
import { groups } from './users/groups.ts';
import { usersImport } from './users/import.ts';
import { userRemove } from './users/remove.ts';
import { userResetPassword } from './users/reset-password.ts';
import { userRole } from './users/role.ts';
import { user } from './users/user.ts';
import { users } from './users/users.ts';

/** Every command, in the order that help shows them within a subject. */
export const catalogue: readonly Command[] = [
  help,
  whoami,
  health,
  apps,
  app,
  snapshots,
  backups,
  schedules,
  assets,
  hooks,
  replications,
  tasks,
  coverage,
  subscriptions,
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
  licenses,
  accessReview,
  audit,
  doctor,
  join,
  userCreate,
  userRole,
  userDisable,
  userEnable,
  userRemove,
  userResetPassword,
  usersImport,
  userLink,
  userUnlink,
  accessRequest,
  accessRevoke,
  ldapConfigure,
  ldapAddUser,
  ldapAddGroup,
  groupRemove,
  ldapEnable,
  ldapDisable,
  ldapReset,
  clusterAdd,
  clusterManage,
  clusterUnmanage,
  clusterRemove,
  clusterRotate,
  bucketAdd,
  bucketDefault,
  bucketRemove,
  appManage,
  snapshotCreate,
  backupCreate,
  scheduleAdd,
  scheduleRemove,
  snapshotRemove,
  backupRemove,
  appRestore,
  appClone,
  appUnmanage,
  replicationAdd,
  replicationFailover,
  replicationReverse,
  replicationResync,
  replicationRemove,
  subscribe,
  unsubscribe,
];
