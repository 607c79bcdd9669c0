/** Why a cell cannot be read, and what the sender can do about it. */
export interface Refusal {
  readonly problem: string;
  readonly hint: string;
}
