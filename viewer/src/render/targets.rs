//! The textures that one picture is drawn through.

use std::hash::Hash;

use wgpu::{TextureFormat, TextureUsages};

use super::gpu::bind_group;
use crate::scene::Quality;

/// The shaders map tones and encode sRGB themselves.
pub(crate) const PICTURE_FORMAT: TextureFormat = TextureFormat::Rgba8Unorm;
pub(super) const DEPTH_FORMAT: TextureFormat = TextureFormat::Depth32Float;

/// The textures of a frame, in the order that they are drawn. `frame.wgsl` binds them in this
/// order, all but the last.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum RenderTarget {
    /// Depth, as the sun sees it.
    Shadow,
    /// From above: where land has been cleared away.
    Clearings,
    /// From above: how boats raise, lower, whiten and stir the water.
    Wakes,
    /// The clouds in the picture, at less than its size.
    Clouds,
    /// The whole sky for reflections, and below that the same with its clouds evened out.
    Dome,
    /// Boats and land, upside down.
    Mirror,
    /// What is seen of hulls through the surface.
    Below,
    Scene,
    /// The scene's brightest parts, blurred a little and then a lot.
    Glow,
    Halo,
    Picture,
}

impl RenderTarget {
    pub(crate) const ALL: [Self; 11] = {
        use RenderTarget::*;
        [Shadow, Clearings, Wakes, Clouds, Dome, Mirror, Below, Scene, Glow, Halo, Picture]
    };

    pub(crate) fn has_depth(self) -> bool {
        matches!(self, Self::Shadow | Self::Mirror | Self::Below | Self::Scene)
    }

    fn size(self, picture: [u32; 2], quality: Quality) -> [u32; 2] {
        let part = |divisor: u32| picture.map(|side| side.div_ceil(divisor));
        match self {
            Self::Shadow => [quality.pick(1, 1024, 2048); 2],
            Self::Clearings => [512; 2],
            Self::Wakes => [quality.pick(384, 768, 1024); 2],
            Self::Clouds => part(quality.pick(3, 2, 2)),
            Self::Dome => quality.pick([128, 64], [256, 128], [512, 256]),
            Self::Scene | Self::Picture => picture,
            _ if quality == Quality::Low => [1; 2],
            Self::Mirror | Self::Below => part(2),
            Self::Glow => part(4),
            Self::Halo => part(12),
        }
    }
}

/// The quality to draw at, and the texture format that the device can draw light into.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct RenderSettings {
    pub quality: Quality,
    /// Where half floats cannot be drawn to, the same compressed values go into eight bits.
    pub has_floats: bool,
}

impl RenderSettings {
    pub(crate) fn of(adapter: &wgpu::Adapter, quality: Quality) -> Self {
        use wgpu::TextureFormatFeatureFlags as Flags;
        let floats = adapter.get_texture_format_features(TextureFormat::Rgba16Float);
        let has_floats = floats.allowed_usages.contains(TextureUsages::RENDER_ATTACHMENT)
            && floats
                .flags
                .contains(Flags::BLENDABLE | Flags::MULTISAMPLE_X4 | Flags::MULTISAMPLE_RESOLVE);
        Self { quality, has_floats }
    }

    pub(crate) fn format(self, target: RenderTarget) -> TextureFormat {
        match target {
            RenderTarget::Shadow => DEPTH_FORMAT,
            RenderTarget::Picture => PICTURE_FORMAT,
            _ if self.has_floats => TextureFormat::Rgba16Float,
            _ => TextureFormat::Rgba8Unorm,
        }
    }

    pub(crate) fn samples(self, target: RenderTarget) -> u32 {
        if matches!(target, RenderTarget::Scene | RenderTarget::Mirror)
            && self.quality > Quality::Low
        {
            4
        } else {
            1
        }
    }
}

#[derive(Debug)]
pub(super) struct Attachments {
    pub view: wgpu::TextureView,
    pub multisampled: Option<wgpu::TextureView>,
    pub depth: Option<wgpu::TextureView>,
    /// Every other render target, to be read while this one is drawn.
    pub others: wgpu::BindGroup,
}

/// All the render targets for one size of picture.
#[derive(Debug)]
pub(crate) struct FrameTextures(Vec<Attachments>);

impl FrameTextures {
    pub(super) fn new(
        device: &wgpu::Device,
        layout: &wgpu::BindGroupLayout,
        settings: RenderSettings,
        picture: [u32; 2],
    ) -> Self {
        let texture =
            |target: RenderTarget, format, [width, height]: [u32; 2], sample_count, usage| {
                let descriptor = wgpu::TextureDescriptor {
                    label: Some(&format!("{target:?}")),
                    size: wgpu::Extent3d { width, height, depth_or_array_layers: 1 },
                    mip_level_count: 1,
                    sample_count,
                    dimension: wgpu::TextureDimension::D2,
                    format,
                    usage: usage | TextureUsages::RENDER_ATTACHMENT,
                    view_formats: &[],
                };
                device.create_texture(&descriptor).create_view(&Default::default())
            };
        let readable = |target, size| {
            let copied = if target == RenderTarget::Picture {
                TextureUsages::COPY_SRC
            } else {
                TextureUsages::empty()
            };
            texture(
                target,
                settings.format(target),
                size,
                1,
                copied | TextureUsages::TEXTURE_BINDING,
            )
        };
        let views = RenderTarget::ALL
            .map(|target| readable(target, target.size(picture, settings.quality)));
        let attachments = |target: RenderTarget| {
            let size = target.size(picture, settings.quality);
            let samples = settings.samples(target);
            let unread = |format| texture(target, format, size, samples, TextureUsages::empty());
            // A texture cannot be bound while it is drawn to.
            let mut others = views.clone();
            let view = std::mem::replace(&mut others[target as usize], readable(target, [1; 2]));
            let others = others[..RenderTarget::Picture as usize]
                .iter()
                .map(wgpu::BindingResource::TextureView);
            Attachments {
                view,
                multisampled: (samples > 1).then(|| unread(settings.format(target))),
                depth: (target.has_depth() && target != RenderTarget::Shadow)
                    .then(|| unread(DEPTH_FORMAT)),
                others: bind_group(device, layout, others),
            }
        };
        Self(RenderTarget::ALL.map(attachments).into())
    }

    pub(super) fn target(&self, target: RenderTarget) -> &Attachments {
        &self.0[target as usize]
    }

    pub(crate) fn picture(&self) -> &wgpu::TextureView {
        &self.target(RenderTarget::Picture).view
    }

    pub(crate) fn size(&self) -> [u32; 2] {
        [self.picture().texture().width(), self.picture().texture().height()]
    }
}
