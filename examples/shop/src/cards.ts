import { Injectable } from '@nestjs/common';

@Injectable()
export class Cards {
  mask(card: unknown): string | null {
    return typeof card === 'string' ? `**** ${card.slice(-4)}` : null;
  }
}
