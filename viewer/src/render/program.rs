//! Shaders, the pipelines that are made from them when first needed, and drawing with those.

use std::collections::HashMap;
use std::hash::Hash;
use std::ops::Range;

use super::frame::Uniforms;
use super::gpu::GpuBuffer;
use super::targets::{Attachments, DEPTH_FORMAT, RenderSettings, RenderTarget};
use crate::scene::Effects;

/// This code goes before every shader.
const SHARED: [&str; 6] = [
    include_str!("shared/frame.wgsl"),
    include_str!("shared/air.wgsl"),
    include_str!("shared/clouds.wgsl"),
    include_str!("shared/waves.wgsl"),
    include_str!("shared/ground.wgsl"),
    include_str!("shared/lighting.wgsl"),
];

/// How a fragment joins what is already there. Only an opaque one hides what is drawn later.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum BlendMode {
    Opaque,
    /// The fragment covers by its alpha, which its colour is already multiplied by.
    Over,
    /// The fragment adds as light does, in the compressed form that render targets hold it in.
    Screen,
    Add,
    Greatest,
}

/// What a shader is compiled for, besides its render target.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct ShaderVariant {
    pub is_submerged: bool,
    /// The effects of the water on a table. Away from a table there are none.
    pub table: Effects,
    /// Whether the table stands in a picture of a room.
    pub has_room: bool,
}

impl ShaderVariant {
    /// The variant for the open sea, seen from above the water.
    pub(super) const PLAIN: Self =
        Self { is_submerged: false, table: Effects::NONE, has_room: false };
}

/// A shader, with how it is drawn.
#[derive(Debug)]
pub(super) struct ShaderProgram {
    pub name: &'static str,
    pub code: &'static str,
    /// The entry points of the vertex and the fragment stage.
    pub entries: [&'static str; 2],
    pub buffers: &'static [Option<wgpu::VertexBufferLayout<'static>>],
    pub blend: BlendMode,
}

impl ShaderProgram {
    /// Makes a program that covers its render target with a single triangle.
    pub(super) const fn covering(
        name: &'static str,
        code: &'static str,
        fragment: &'static str,
    ) -> Self {
        Self { name, code, entries: ["cover", fragment], buffers: &[], blend: BlendMode::Opaque }
    }

    /// Returns the WGSL. What differs between uses is given as constants, so that each pays only
    /// for what it does.
    pub(super) fn source(
        &self,
        target: RenderTarget,
        settings: RenderSettings,
        variant: ShaderVariant,
    ) -> String {
        let ShaderVariant { is_submerged, table, has_room } = variant;
        let Effects { reflection, refraction, caustics } = table;
        let constants = format!(
            "const QUALITY = {};\nconst HAS_FLOATS = {};\nconst CHOP = {};\nconst IS_SUBMERGED = {is_submerged};\n\
             const IN_SHADOW = {};\nconst IN_MIRROR = {};\nconst IN_BELOW = {};\n\
             const HAS_REFLECTION = {reflection};\nconst HAS_REFRACTION = {refraction};\n\
             const HAS_CAUSTICS = {caustics};\nconst HAS_ROOM = {has_room};\n",
            settings.quality.pick(0, 1, 2),
            settings.has_floats,
            abeam_nav::sea::Sea::CHOP,
            target == RenderTarget::Shadow,
            target == RenderTarget::Mirror,
            target == RenderTarget::Below,
        );
        [&constants, &Uniforms::wgsl(), &SHARED.concat(), self.code].concat()
    }
}

/// Returns the layout of a buffer of `T`.
pub(super) const fn layout_of<T>(
    step_mode: wgpu::VertexStepMode,
    attributes: &'static [wgpu::VertexAttribute],
) -> Option<wgpu::VertexBufferLayout<'static>> {
    Some(wgpu::VertexBufferLayout { array_stride: size_of::<T>() as u64, step_mode, attributes })
}

/// What it took to draw one picture.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
#[cfg_attr(target_arch = "wasm32", expect(unreachable_pub, reason = "only a desktop exports it"))]
pub struct FrameStats {
    pub draw_calls: u32,
    pub triangles: u32,
    pub sea_triangles: u32,
}

/// Builds each pipeline when it is first needed, and keeps it.
#[derive(Debug)]
pub(super) struct PipelineCache {
    pub device: wgpu::Device,
    pub settings: RenderSettings,
    pub variant: ShaderVariant,
    pub stats: FrameStats,
    layout: wgpu::PipelineLayout,
    built: HashMap<(&'static str, RenderTarget, ShaderVariant), wgpu::RenderPipeline>,
}

impl PipelineCache {
    pub(super) fn new(
        device: &wgpu::Device,
        settings: RenderSettings,
        layouts: &[wgpu::BindGroupLayout; 2],
    ) -> Self {
        let bind_group_layouts = &layouts.each_ref().map(Some);
        let descriptor = wgpu::PipelineLayoutDescriptor {
            label: Some("frame"),
            bind_group_layouts,
            immediate_size: 0,
        };
        Self {
            device: device.clone(),
            settings,
            variant: ShaderVariant::PLAIN,
            stats: FrameStats::default(),
            layout: device.create_pipeline_layout(&descriptor),
            built: HashMap::new(),
        }
    }

    /// Clears a render target, and starts to draw on it.
    pub(super) fn begin<'a>(
        &'a mut self,
        encoder: &'a mut wgpu::CommandEncoder,
        target: RenderTarget,
        onto: &Attachments,
        shared: &wgpu::BindGroup,
    ) -> DrawPass<'a> {
        let is_shadow = target == RenderTarget::Shadow;
        let kept = |is_kept| if is_kept { wgpu::StoreOp::Store } else { wgpu::StoreOp::Discard };
        let colour = wgpu::RenderPassColorAttachment {
            view: onto.multisampled.as_ref().unwrap_or(&onto.view),
            depth_slice: None,
            resolve_target: onto.multisampled.as_ref().map(|_| &onto.view),
            ops: wgpu::Operations {
                load: Default::default(),
                store: kept(onto.multisampled.is_none()),
            },
        };
        let depth = |view| wgpu::RenderPassDepthStencilAttachment {
            view,
            depth_ops: Some(wgpu::Operations {
                load: wgpu::LoadOp::Clear(0.0),
                store: kept(is_shadow),
            }),
            stencil_ops: None,
        };
        let mut raw = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            label: Some(&format!("{target:?}")),
            color_attachments: &[Some(colour)][usize::from(is_shadow)..],
            depth_stencil_attachment: onto
                .depth
                .as_ref()
                .or(is_shadow.then_some(&onto.view))
                .map(depth),
            ..Default::default()
        });
        raw.set_bind_group(0, shared, &[]);
        raw.set_bind_group(1, &onto.others, &[]);
        DrawPass { raw, target, pipelines: self }
    }

    fn build(&self, program: &ShaderProgram, target: RenderTarget) -> wgpu::RenderPipeline {
        use wgpu::{BlendFactor::*, BlendOperation};
        let label = Some(program.name);
        let source = program.source(target, self.settings, self.variant);
        let source = wgpu::ShaderSource::Wgsl(source.into());
        let module =
            &self.device.create_shader_module(wgpu::ShaderModuleDescriptor { label, source });
        let blend = |dst_factor, operation| {
            let both = wgpu::BlendComponent { src_factor: One, dst_factor, operation };
            Some(wgpu::BlendState { color: both, alpha: both })
        };
        let blend = match program.blend {
            BlendMode::Opaque => None,
            BlendMode::Over => blend(OneMinusSrcAlpha, BlendOperation::Add),
            BlendMode::Screen => blend(OneMinusSrc, BlendOperation::Add),
            BlendMode::Add => blend(One, BlendOperation::Add),
            BlendMode::Greatest => blend(One, BlendOperation::Max),
        };
        let targets =
            &[Some(wgpu::ColorTargetState { blend, ..self.settings.format(target).into() })];
        let [vertex, fragment] = program.entries.map(Some);
        self.device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label,
            layout: Some(&self.layout),
            vertex: wgpu::VertexState {
                module,
                entry_point: vertex,
                compilation_options: Default::default(),
                buffers: program.buffers,
            },
            primitive: Default::default(),
            depth_stencil: target.has_depth().then(|| wgpu::DepthStencilState {
                format: DEPTH_FORMAT,
                depth_write_enabled: Some(program.blend == BlendMode::Opaque),
                depth_compare: Some(wgpu::CompareFunction::GreaterEqual),
                stencil: Default::default(),
                bias: Default::default(),
            }),
            multisample: wgpu::MultisampleState {
                count: self.settings.samples(target),
                ..Default::default()
            },
            fragment: (target != RenderTarget::Shadow).then(|| wgpu::FragmentState {
                module,
                entry_point: fragment,
                compilation_options: Default::default(),
                targets,
            }),
            multiview_mask: None,
            cache: None,
        })
    }
}

pub(super) struct DrawPass<'a> {
    raw: wgpu::RenderPass<'a>,
    pub target: RenderTarget,
    pub pipelines: &'a mut PipelineCache,
}

impl DrawPass<'_> {
    pub(super) fn cover(&mut self, program: &ShaderProgram) {
        self.draw(program, &[], None, 0..3, 0..1);
    }

    /// `corners` are a span of the `indices`, or with none, of the vertices.
    pub(super) fn draw(
        &mut self,
        program: &ShaderProgram,
        buffers: &[&GpuBuffer],
        indices: Option<&GpuBuffer>,
        corners: Range<u32>,
        instances: Range<u32>,
    ) {
        if corners.is_empty() || instances.is_empty() {
            return;
        }
        let pipelines = &mut *self.pipelines;
        let raw = &mut self.raw;
        let key = (program.name, self.target, pipelines.variant);
        let pipeline = pipelines
            .built
            .get(&key)
            .cloned()
            .unwrap_or_else(|| pipelines.build(program, self.target));
        raw.set_pipeline(pipelines.built.entry(key).or_insert(pipeline));
        (0..)
            .zip(buffers)
            .for_each(|(slot, buffer)| raw.set_vertex_buffer(slot, buffer.0.slice(..)));
        pipelines.stats.draw_calls += 1;
        pipelines.stats.triangles += (corners.len() / 3 * instances.len()) as u32;
        match indices {
            Some(indices) => {
                raw.set_index_buffer(indices.0.slice(..), wgpu::IndexFormat::Uint32);
                raw.draw_indexed(corners, 0, instances);
            }
            None => raw.draw(corners, instances),
        }
    }
}
