<collection xmlns="http://www.loc.gov/MARC21/slim">
<record>
  <leader>00000cx  j2200000   45  </leader>
  <controlfield tag="001">1</controlfield>
  <datafield tag="100" ind1=" " ind2=" ">
    <subfield code="a">20160125</subfield>
  </datafield>
  <datafield tag="250" ind1=" " ind2=" ">
    <subfield code="a">Protozaires</subfield>
  </datafield>
</record>
<record>
  <leader>00000cx  j2200000   45  </leader>
  <controlfield tag="001">2</controlfield>
  <datafield tag="100" ind1=" " ind2=" ">
    <subfield code="a">20160125</subfield>
  </datafield>
  <datafield tag="250" ind1=" " ind2=" ">
    <subfield code="a">Microbes</subfield>
  </datafield>
</record>
<record>
  <leader>00000cx  j2200000   45  </leader>
  <controlfield tag="001">3</controlfield>
  <datafield tag="100" ind1=" " ind2=" ">
    <subfield code="a">20160125</subfield>
  </datafield>
  <datafield tag="250" ind1=" " ind2=" ">
    <subfield code="a">Jazz</subfield>
  </datafield>
  <datafield tag="550" ind1=" " ind2=" ">
    <subfield code="5">g</subfield>
    <subfield code="a">Musique</subfield>
  </datafield>
  <datafield tag="801" ind1=" " ind2="0">
    <subfield code="a">FR</subfield>
    <subfield code="b">595126101</subfield>
  </datafield>
</record>
</collection>
