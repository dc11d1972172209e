-- Sends the results of all that GHDL 2.0 writes wrongly as Verilog. `tick` has no reset.
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity sums is
    generic (START : integer := 0; LOUD : boolean := false; TICK_AT : std_logic := '0');
    port (
        clk, reset_n : in std_logic;
        input : in unsigned(0 to 7);  -- (a comment; with a semicolon)
        places : in natural range 0 to 3;
        output : out std_logic_vector(0 to 2)
    );
end entity;

architecture rtl of sums is
    constant WIDE : std_logic_vector(39 downto 0) := x"F0123456A5";
    signal tick : std_logic := TICK_AT;
    signal step : natural range 0 to 35 := 33;
    signal n : signed(7 downto 0) := to_signed(START, 8);
    signal kind : natural range 0 to 7 := 0;
    signal reg : std_logic_vector(39 downto 0) := (others => '0');
    signal sck, lat : std_logic := '0';
begin
    output <= reg(15) & sck & lat;
    tick <= not tick when rising_edge(clk);

    process (clk) begin
        if rising_edge(clk) and tick = '1' and reset_n = '1' then
            assert kind < 8;
            step <= (step + 1) mod 36;
            sck <= '0';
            lat <= '0';
            if step < 32 and step mod 2 = 0 then sck <= '1'; end if;
            if step = 32 then lat <= '1'; end if;
            if sck = '1' then reg <= reg(38 downto 0) & reg(39); end if;
            if step = 34 then
                kind <= (kind + 1) mod 8;
                n <= n + signed(input);
                case kind is
                    when 0 => reg(15 downto 8) <= std_logic_vector(shift_right(n, places));
                    when 1 => reg(15 downto 8) <= std_logic_vector(abs n);
                    when 2 => reg(15 downto 8) <= std_logic_vector(n / 3);
                    when 3 => reg(15 downto 8) <= std_logic_vector(n mod 5);
                    when 4 => reg(15 downto 8) <= std_logic_vector(n rem 5);
                    when 5 => reg(15 downto 0) <= std_logic_vector(n * n);
                    when others => reg(15 downto 0) <= reg(39 downto 24);
                end case;
            end if;
            if LOUD and step = 33 and kind = 6 then reg <= WIDE; end if;
        end if;
    end process;
end;
