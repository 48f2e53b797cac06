<?xml version="1.0" encoding="UTF-8" standalone="yes"?>
<comments xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main">
<authors><author></author></authors>
<commentList>
{% for column, heading in sheet.helped %}
<comment ref="{{ column | letter }}1" authorId="0"><text><t>{{ heading.help | text }}</t></text></comment>
{% endfor %}
</commentList>
</comments>
