package gated_types;
    typedef logic [15:0] word_t;
endpackage
