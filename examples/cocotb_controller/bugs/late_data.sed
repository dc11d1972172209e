# sdi changes as sclk rises, and not as it falls.
s/if (phase == 0) led_sdi/if (phase == 2) led_sdi/
