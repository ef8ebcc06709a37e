//! Each reader, by what it puts into the model.

mod appleworks;
mod appleworks_tables;
mod detection;
mod fontwriter;
mod iigs;
mod interscript;
mod locoscript;
mod no_word_lost;
mod pascal;
mod text;
mod wordstar;
mod wordstar_sequences;
