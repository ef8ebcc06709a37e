//! Each reader, by what it puts into the model.

mod appleworks;
mod detection;
mod fontwriter;
mod interscript;
mod locoscript;
mod no_word_lost;
mod text;
mod wordstar;
mod wordstar_sequences;
