import { StartupError } from '../../platform/config/startup-error';

/** The database answers, but Rowgate cannot work in it until the operator changes something. */
export class UnfitDatabaseError extends StartupError {
  constructor(readonly problems: readonly string[]) {
    super(['Rowgate cannot use the database in DATABASE_URL:', ...problems].join('\n  '));
  }
}
