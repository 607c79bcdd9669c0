import { BadRequestException } from '@nestjs/common';
import { InvalidFields, Resource, type ResourceHooks, type Row, type Where } from 'rowgate';
import { Cards } from './cards';

@Resource('orders', { params: ['series'] })
export class Orders implements ResourceHooks {
  constructor(private readonly cards: Cards) {}

  scope(): Where {
    return { archived: { $eq: false } };
  }

  handleParam(_name: string, series: string): Where {
    if (!/^[A-Z]+$/.test(series)) throw new BadRequestException('A series is capital letters');
    return { reference: { $like: `${series}-%` } };
  }

  changeset(row: Row): Row {
    if (Number(row.total) < 0) throw new InvalidFields({ total: 'must not be negative' });
    return typeof row.reference === 'string' ? { ...row, reference: row.reference.toUpperCase() } : row;
  }

  afterLoad(row: Row): Row {
    return { ...row, card: this.cards.mask(row.card) };
  }
}
