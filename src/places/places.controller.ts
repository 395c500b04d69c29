import { Controller, Get, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { Allow } from '../auth/allow';
import type { Page } from '../platform/http/answers';
import { Describe } from '../platform/http/describe';
import { Id } from '../platform/http/input.pipe';
import { PlaceQuery, PlaceSummary, PlaceView, TownQuery, TownView } from './place.dto';
import { PlacesService } from './places.service';

@ApiTags('Places')
@Controller()
export class PlacesController {
  constructor(private readonly places: PlacesService) {}

  @Get('towns')
  @Allow('anyone')
  @Describe('Find a town by its name', {
    body: [TownView],
    notes: 'The towns are from GeoNames (geonames.org), under CC BY 4.0. No other server is asked.',
  })
  towns(@Query() query: TownQuery): Promise<TownView[]> {
    return this.places.searchTowns(query);
  }

  @Get('places')
  @Allow('anyone')
  @Describe('List the named places that are public', { body: [PlaceSummary] })
  list(@Query() query: PlaceQuery): Promise<Page<PlaceSummary>> {
    return this.places.list(query, 'public');
  }

  @Get('places/:placeId')
  @Allow('anyone')
  @Describe('Read a public place, with its area', { body: PlaceView })
  get(@Id('place') id: string): Promise<PlaceView> {
    return this.places.get(id, 'public');
  }
}
