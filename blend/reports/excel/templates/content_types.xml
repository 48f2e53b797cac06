<?xml version="1.0" encoding="UTF-8" standalone="yes"?>
{% set kind = "application/vnd.openxmlformats-officedocument" %}
<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">
<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>
<Default Extension="xml" ContentType="application/xml"/>
<Default Extension="vml" ContentType="{{ kind }}.vmlDrawing"/>
<Override PartName="/xl/workbook.xml" ContentType="{{ kind }}.spreadsheetml.sheet.main+xml"/>
<Override PartName="/xl/styles.xml" ContentType="{{ kind }}.spreadsheetml.styles+xml"/>
<Override PartName="/xl/sharedStrings.xml" ContentType="{{ kind }}.spreadsheetml.sharedStrings+xml"/>
{% for sheet in book %}
<Override PartName="/xl/worksheets/sheet{{ sheet.number }}.xml" ContentType="{{ kind }}.spreadsheetml.worksheet+xml"/>
{% if sheet.helped %}
<Override PartName="/xl/comments{{ sheet.number }}.xml" ContentType="{{ kind }}.spreadsheetml.comments+xml"/>
{% endif %}
{% endfor %}
</Types>
