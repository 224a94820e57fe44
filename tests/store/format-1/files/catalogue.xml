<collection xmlns="http://www.loc.gov/MARC21/slim">
<record>
  <leader>00000nam  2200000   450 </leader>
  <controlfield tag="001">10</controlfield>
  <datafield tag="100" ind1=" " ind2=" ">
    <subfield code="a">20100101</subfield>
  </datafield>
  <datafield tag="200" ind1="1" ind2=" ">
    <subfield code="a">La vie des amibes</subfield>
  </datafield>
  <datafield tag="606" ind1=" " ind2=" ">
    <subfield code="a">Protozaires</subfield>
    <subfield code="2">rameau</subfield>
  </datafield>
</record>
<record>
  <leader>00000nam  2200000   450 </leader>
  <controlfield tag="001">11</controlfield>
  <datafield tag="100" ind1=" " ind2=" ">
    <subfield code="a">20100101</subfield>
  </datafield>
  <datafield tag="200" ind1="1" ind2=" ">
    <subfield code="a">Swing</subfield>
  </datafield>
  <datafield tag="606" ind1=" " ind2=" ">
    <subfield code="9">3</subfield>
    <subfield code="a">Djazz</subfield>
    <subfield code="2">rameau</subfield>
  </datafield>
  <datafield tag="676" ind1=" " ind2=" ">
    <subfield code="a">781.65</subfield>
  </datafield>
  <datafield tag="801" ind1=" " ind2="0">
    <subfield code="a">FR</subfield>
    <subfield code="b">595126101</subfield>
  </datafield>
</record>
</collection>
