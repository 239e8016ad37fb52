//! Records as MessagePack arrays that can grow at the end.
//!
//! Serde's derived arrays refuse extra elements, which would make every new field a breaking change.

use std::fmt;
use std::marker::PhantomData;

use serde::de::{self, DeserializeOwned, IgnoredAny, SeqAccess, Visitor};
use serde::ser::SerializeSeq;
use serde::{Deserializer, Serialize};

use crate::limits::MESSAGE_NESTING;

/// Bytes that are not a message of the stream.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("malformed message: {0}")]
pub struct DecodeError(String);

pub(crate) fn decode<T: DeserializeOwned>(mut bytes: &[u8]) -> Result<T, DecodeError> {
    let mut reader = rmp_serde::Deserializer::new(&mut bytes);
    reader.set_max_depth(MESSAGE_NESTING);
    let value = T::deserialize(&mut reader).map_err(|error| DecodeError(error.to_string()))?;
    match bytes.len() {
        0 => Ok(value),
        extra => Err(DecodeError(format!("{extra} bytes follow its end"))),
    }
}

#[expect(clippy::expect_used, reason = "a Vec takes any write, and every length is known")]
pub(crate) fn encode(value: &impl Serialize) -> Vec<u8> {
    rmp_serde::to_vec(value).expect("messages always encode")
}

/// A record that reads its fields from the front of an array.
pub(crate) trait ReadFields: Sized {
    fn read<'de, A: SeqAccess<'de>>(fields: &mut A) -> Result<Self, A::Error>;
}

/// A record that writes its fields as the elements of an array.
pub(crate) trait WriteFields {
    /// How many fields are written: optional ones at the end are left out while they are empty.
    fn count(&self) -> usize;
    fn write<S: SerializeSeq>(&self, fields: &mut S) -> Result<(), S::Error>;
}

pub(crate) fn required<'de, A: SeqAccess<'de>, T: de::Deserialize<'de>>(
    fields: &mut A,
    name: &'static str,
) -> Result<T, A::Error> {
    optional(fields, name)?.ok_or_else(|| de::Error::missing_field(name))
}

pub(crate) fn optional<'de, A: SeqAccess<'de>, T: de::Deserialize<'de>>(
    fields: &mut A,
    name: &'static str,
) -> Result<Option<T>, A::Error> {
    fields.next_element().map_err(|error| de::Error::custom(format_args!("{name}: {error}")))
}

/// Reads a `T` from an array, and skips whatever a later version put after it.
pub(crate) fn read_array<'de, D: Deserializer<'de>, T: ReadFields>(
    reader: D,
) -> Result<T, D::Error> {
    struct Array<T>(PhantomData<T>);

    impl<'de, T: ReadFields> Visitor<'de> for Array<T> {
        type Value = T;

        fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            f.write_str("an array")
        }

        fn visit_seq<A: SeqAccess<'de>>(self, mut fields: A) -> Result<T, A::Error> {
            let value = T::read(&mut fields)?;
            while fields.next_element::<IgnoredAny>()?.is_some() {}
            Ok(value)
        }
    }

    reader.deserialize_seq(Array(PhantomData))
}

/// Declares structs that are arrays on the wire. Fields after `..` may be nil or left out.
macro_rules! records {
    ($($(#[$meta:meta])* pub struct $name:ident {
        $($(#[$field_meta:meta])* $vis:vis $field:ident: $type:ty,)*
        ..
        $($(#[$extra_meta:meta])* $extra_vis:vis $extra:ident: $extra_type:ty,)*
    })*) => {$(
        $(#[$meta])*
        #[derive(Debug, Clone, PartialEq, derive_new::new)]
        #[non_exhaustive]
        pub struct $name {
            $($(#[$field_meta])* $vis $field: $type,)*
            $($(#[$extra_meta])* #[new(default)] $extra_vis $extra: $extra_type,)*
        }

        const _: () = {
            use serde::ser::SerializeSeq;
            use $crate::stream::codec::{self, ReadFields, WriteFields};

            impl ReadFields for $name {
                fn read<'de, A: serde::de::SeqAccess<'de>>(fields: &mut A) -> Result<Self, A::Error> {
                    Ok(Self {
                        $($field: codec::required(fields, stringify!($field))?,)*
                        $($extra: codec::optional::<_, Option<_>>(fields, stringify!($extra))?
                            .flatten()
                            .unwrap_or_default(),)*
                    })
                }
            }

            impl WriteFields for $name {
                fn count(&self) -> usize {
                    let needed: &[bool] = &[
                        $(!stringify!($field).is_empty(),)*
                        $(self.$extra != <$extra_type>::default(),)*
                    ];
                    needed.iter().rposition(|&needed| needed).map_or(0, |last| last + 1)
                }

                fn write<S: SerializeSeq>(&self, fields: &mut S) -> Result<(), S::Error> {
                    let mut remaining = 0..self.count();
                    $(if remaining.next().is_some() { fields.serialize_element(&self.$field)?; })*
                    $(if remaining.next().is_some() { fields.serialize_element(&self.$extra)?; })*
                    Ok(())
                }
            }

            impl serde::Serialize for $name {
                fn serialize<S: serde::Serializer>(&self, writer: S) -> Result<S::Ok, S::Error> {
                    let mut fields = writer.serialize_seq(Some(self.count()))?;
                    self.write(&mut fields)?;
                    fields.end()
                }
            }

            impl<'de> serde::Deserialize<'de> for $name {
                fn deserialize<D: serde::Deserializer<'de>>(reader: D) -> Result<Self, D::Error> {
                    codec::read_array(reader)
                }
            }
        };
    )*};
}

/// Declares an enum of messages. Each is an array: its kind's number, then its record's fields.
macro_rules! messages {
    ($(#[$meta:meta])* pub enum $name:ident {
        $($(#[$doc:meta])* $variant:ident($record:ty) = $kind:literal,)*
        ..
        $($(#[$bare_doc:meta])* $bare:ident = $bare_kind:literal,)*
    }) => {
        $(#[$meta])*
        #[derive(Debug, Clone, PartialEq)]
        #[non_exhaustive]
        pub enum $name {
            $($(#[$doc])* $variant($record),)*
            $($(#[$bare_doc])* $bare,)*
            /// A kind from a later version. Readers skip it.
            Unknown(u32),
        }

        const _: () = {
            use serde::ser::SerializeSeq;
            use $crate::stream::codec::{self, ReadFields, WriteFields};

            impl ReadFields for $name {
                fn read<'de, A: serde::de::SeqAccess<'de>>(fields: &mut A) -> Result<Self, A::Error> {
                    Ok(match codec::required(fields, "kind")? {
                        $($kind => Self::$variant(<$record>::read(fields)?),)*
                        $($bare_kind => Self::$bare,)*
                        kind => Self::Unknown(kind),
                    })
                }
            }

            impl serde::Serialize for $name {
                fn serialize<S: serde::Serializer>(&self, writer: S) -> Result<S::Ok, S::Error> {
                    match self {
                        $(Self::$variant(record) => {
                            let mut fields = writer.serialize_seq(Some(1 + record.count()))?;
                            fields.serialize_element(&$kind)?;
                            record.write(&mut fields)?;
                            fields.end()
                        })*
                        $(Self::$bare => [$bare_kind].serialize(writer),)*
                        Self::Unknown(kind) => [kind].serialize(writer),
                    }
                }
            }

            impl<'de> serde::Deserialize<'de> for $name {
                fn deserialize<D: serde::Deserializer<'de>>(reader: D) -> Result<Self, D::Error> {
                    codec::read_array(reader)
                }
            }
        };
    };
}

pub(crate) use {messages, records};
