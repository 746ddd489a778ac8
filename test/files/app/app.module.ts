import { Module } from '@nestjs/common';
import { Area, PurlinModule } from 'purlin';
import { Labels, LabelsController, Papers, PapersController } from './areas/office/controllers.js';
import { entities } from './areas/office/models.js';

export const root = import.meta.dirname;

@Area({
  name: 'office',
  controllers: [PapersController, LabelsController],
  providers: [Papers, Labels],
  entities,
})
class OfficeArea {}

@Module({ imports: [PurlinModule.forRoot({ root, screens: true }), OfficeArea] })
export class AppModule {}
