-- The same board as bus_pins.v.

library ieee;
use ieee.std_logic_1164.all;

entity bus_pins is
  port (
    host    : in  std_logic_vector(4 downto 0);
    gpio    : out std_logic_vector(7 downto 4);
    data    : out std_logic_vector(0 to 1);
    enable  : out std_logic;
    answers : in  std_logic_vector(2 downto 0);
    back    : out std_logic_vector(2 downto 0)
  );
end;

architecture wires of bus_pins is
begin
  gpio <= host(0) & '0' & host(1) & host(4);
  data <= host(2) & host(3);
  enable <= not host(4);
  back <= answers;
end;
