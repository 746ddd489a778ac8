  @Get('export.csv')
  export(@FromGrid(<%= Model %>) query: GridQuery<<%= Model %>>) {
    return csvExport(<%= Model %>, query, { fields });
  }

  @Get('import')
  import(@FromCsv(<%= Model %>, fields) csv: CsvImport<<%= Model %>>) {
    return csv.page();
  }

  @Post('import')
  upload(@FromCsv(<%= Model %>, fields) csv: CsvImport<<%= Model %>>) {
    return csv.run();
  }
