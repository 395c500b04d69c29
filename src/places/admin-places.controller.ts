import { Body, Controller, Delete, Get, Param, Post, Put, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { Audited } from '../audit/audited';
import { Allow } from '../auth/allow';
import { Located, Page } from '../platform/http/answers';
import { Describe } from '../platform/http/describe';
import { Id } from '../platform/http/input.pipe';
import {
  CodeSetPlacesInput,
  CodeSetPlacesView,
  PlaceInput,
  PlaceQuery,
  PlaceSummary,
  PlaceView,
} from './place.dto';
import { PlacesService } from './places.service';

@ApiTags('Places')
@Controller('admin/places')
export class AdminPlacesController {
  constructor(private readonly places: PlacesService) {}

  @Get()
  @Allow('viewer')
  @Describe('List all named places', { body: [PlaceSummary] })
  list(@Query() query: PlaceQuery): Promise<Page<PlaceSummary>> {
    return this.places.list(query, 'operator');
  }

  @Post()
  @Allow('admin')
  @Audited('places.change', ({ placeId }) => ({ type: 'place', id: placeId }))
  @Describe('Name a shape, or a circle around a town', { status: 201, body: PlaceView })
  async create(@Body() input: PlaceInput): Promise<Located<PlaceView>> {
    const place = await this.places.create(input);
    return new Located(place, 'admin', 'places', place.id);
  }

  @Post('code-sets')
  @Allow('admin')
  @Audited('places.change', ({ placeId }) => ({ type: 'place', id: placeId }))
  @Describe("Make places of a code set's names", {
    body: CodeSetPlacesView,
    notes: 'Repeat it after a new import of the set, or to change `public` for all of them.',
  })
  addCodeSet(@Body() input: CodeSetPlacesInput): Promise<CodeSetPlacesView> {
    return this.places.addCodeSet(input);
  }

  @Delete('code-sets/:type')
  @Allow('admin')
  @Audited('places.change', ({ placeId }) => ({ type: 'place', id: placeId }))
  @Describe('Stop offering a code set as places')
  deleteCodeSet(@Param('type') type: string): Promise<void> {
    return this.places.deleteCodeSet(type);
  }

  @Get(':placeId')
  @Allow('viewer')
  @Describe('Read a place, with its area', { body: PlaceView })
  get(@Id('place') id: string): Promise<PlaceView> {
    return this.places.get(id, 'operator');
  }

  @Put(':placeId')
  @Allow('admin')
  @Audited('places.change', ({ placeId }) => ({ type: 'place', id: placeId }))
  @Describe('Change a place', {
    body: PlaceView,
    notes: 'What is left out stays. People who chose the place keep the area that it had then.',
  })
  update(@Id('place') id: string, @Body() input: PlaceInput): Promise<PlaceView> {
    return this.places.update(id, input);
  }

  @Delete(':placeId')
  @Allow('admin')
  @Audited('places.change', ({ placeId }) => ({ type: 'place', id: placeId }))
  @Describe('Delete a place', { notes: 'People who chose it keep its area.' })
  delete(@Id('place') id: string): Promise<void> {
    return this.places.delete(id);
  }
}
