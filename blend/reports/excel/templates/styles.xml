<?xml version="1.0" encoding="UTF-8" standalone="yes"?>
{# Formats of one's own are numbered from 164, and Excel keeps the first two fills for itself. #}
{% set built_in = {"General": 0, "@": 49} %}
{% set formats = styles | map(attribute="number_format") | reject("in", built_in) | unique | list %}
<styleSheet xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main">
{% if formats %}
<numFmts count="{{ formats | length }}">
{% for code in formats %}
<numFmt numFmtId="{{ 164 + loop.index0 }}" formatCode="{{ code }}"/>
{% endfor %}
</numFmts>
{% endif %}
<fonts count="3">
<font><sz val="11"/><name val="Calibri"/><family val="2"/></font>
<font><b/><sz val="11"/><color rgb="FFFFFFFF"/><name val="Calibri"/><family val="2"/></font>
<font><b/><sz val="13"/><name val="Calibri"/><family val="2"/></font>
</fonts>
<fills count="3">
<fill><patternFill patternType="none"/></fill>
<fill><patternFill patternType="gray125"/></fill>
<fill><patternFill patternType="solid"><fgColor rgb="FF1F4E79"/></patternFill></fill>
</fills>
<borders count="1"><border><left/><right/><top/><bottom/><diagonal/></border></borders>
<cellStyleXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/></cellStyleXfs>
<cellXfs count="{{ styles | length }}">
{% for style in styles %}
{% set format = built_in[style.number_format] if style.number_format in built_in else 164 + formats.index(style.number_format) %}
<xf numFmtId="{{ format }}" fontId="{{ style.font }}" fillId="{{ 2 if style.font == 1 else 0 }}" borderId="0" xfId="0" applyNumberFormat="1" applyFont="1" applyFill="1" applyAlignment="1">{% if style.wrapped %}<alignment vertical="top" wrapText="1"/>{% endif %}</xf>
{% endfor %}
</cellXfs>
<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles>
</styleSheet>
