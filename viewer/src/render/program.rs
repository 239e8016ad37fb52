//! Shaders, the pipelines that are made from them when first needed, and drawing with those.

use std::collections::HashMap;
use std::ops::Range;

use super::frame::Uniforms;
use super::sheets::{Attachments, DEPTH_FORMAT, Medium, Sheet};

/// These go before every shader.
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
pub enum Blend {
    Opaque,
    /// By its alpha, which its colour is already multiplied by.
    Over,
    /// As light adds up, in the compressed form that sheets hold it in.
    Screen,
    Add,
    Greatest,
}

/// What a shader is compiled for, besides its sheet.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Variant {
    pub is_submerged: bool,
    /// A table's reflection, refraction, caustics and picture of the room.
    pub table: [bool; 4],
}

#[derive(Debug)]
pub struct Program {
    pub name: &'static str,
    pub code: &'static str,
    /// Of the vertex and the fragment stage.
    pub entries: [&'static str; 2],
    pub buffers: &'static [Option<wgpu::VertexBufferLayout<'static>>],
    pub blend: Blend,
}

impl Program {
    /// One that covers its sheet with a single triangle.
    pub const fn covering(name: &'static str, code: &'static str, fragment: &'static str) -> Self {
        Self { name, code, entries: ["cover", fragment], buffers: &[], blend: Blend::Opaque }
    }

    /// What differs between uses is given as constants, so that each pays only for what it does.
    pub fn source(&self, sheet: Sheet, medium: Medium, variant: Variant) -> String {
        let Variant { is_submerged, table: [reflection, refraction, caustics, room] } = variant;
        let constants = format!(
            "const QUALITY = {};\nconst HAS_FLOATS = {};\nconst CHOP = {};\nconst IS_SUBMERGED = {is_submerged};\n\
             const IN_SHADOW = {};\nconst IN_MIRROR = {};\nconst IN_BELOW = {};\n\
             const HAS_REFLECTION = {reflection};\nconst HAS_REFRACTION = {refraction};\n\
             const HAS_CAUSTICS = {caustics};\nconst HAS_ROOM = {room};\n",
            medium.quality.pick(0, 1, 2),
            medium.has_floats,
            abeam_nav::sea::Sea::CHOP,
            sheet == Sheet::Shadow,
            sheet == Sheet::Mirror,
            sheet == Sheet::Below,
        );
        [&constants, &Uniforms::wgsl(), &SHARED.concat(), self.code].concat()
    }
}

/// The layout of a buffer of `T`.
pub const fn layout_of<T>(
    step_mode: wgpu::VertexStepMode,
    attributes: &'static [wgpu::VertexAttribute],
) -> Option<wgpu::VertexBufferLayout<'static>> {
    Some(wgpu::VertexBufferLayout { array_stride: size_of::<T>() as u64, step_mode, attributes })
}

/// What one picture took.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Tally {
    pub draw_calls: u32,
    pub triangles: u32,
    pub sea_triangles: u32,
}

#[derive(Debug)]
pub struct Workshop {
    pub device: wgpu::Device,
    pub medium: Medium,
    pub variant: Variant,
    pub tally: Tally,
    layout: wgpu::PipelineLayout,
    pipelines: HashMap<(&'static str, Sheet, Variant), wgpu::RenderPipeline>,
}

impl Workshop {
    pub fn new(
        device: &wgpu::Device,
        medium: Medium,
        layouts: &[wgpu::BindGroupLayout; 2],
    ) -> Self {
        let bind_group_layouts = &layouts.each_ref().map(Some);
        let descriptor = wgpu::PipelineLayoutDescriptor {
            label: Some("frame"),
            bind_group_layouts,
            immediate_size: 0,
        };
        let (variant, tally, pipelines) = Default::default();
        Self {
            device: device.clone(),
            medium,
            variant,
            tally,
            layout: device.create_pipeline_layout(&descriptor),
            pipelines,
        }
    }

    /// Clears a sheet, and starts to draw on it.
    pub fn begin<'a>(
        &'a mut self,
        encoder: &'a mut wgpu::CommandEncoder,
        sheet: Sheet,
        onto: &Attachments,
        lasting: &wgpu::BindGroup,
    ) -> Pass<'a> {
        let is_shadow = sheet == Sheet::Shadow;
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
            label: Some(&format!("{sheet:?}")),
            color_attachments: &[Some(colour)][usize::from(is_shadow)..],
            depth_stencil_attachment: onto
                .depth
                .as_ref()
                .or(is_shadow.then_some(&onto.view))
                .map(depth),
            ..Default::default()
        });
        raw.set_bind_group(0, lasting, &[]);
        raw.set_bind_group(1, &onto.others, &[]);
        Pass { raw, sheet, workshop: self }
    }

    fn build(&self, program: &Program, sheet: Sheet) -> wgpu::RenderPipeline {
        use wgpu::{BlendFactor::*, BlendOperation};
        let (label, source) =
            (Some(program.name), program.source(sheet, self.medium, self.variant));
        let source = wgpu::ShaderSource::Wgsl(source.into());
        let module =
            &self.device.create_shader_module(wgpu::ShaderModuleDescriptor { label, source });
        let blend = |dst_factor, operation| {
            let both = wgpu::BlendComponent { src_factor: One, dst_factor, operation };
            Some(wgpu::BlendState { color: both, alpha: both })
        };
        let blend = match program.blend {
            Blend::Opaque => None,
            Blend::Over => blend(OneMinusSrcAlpha, BlendOperation::Add),
            Blend::Screen => blend(OneMinusSrc, BlendOperation::Add),
            Blend::Add => blend(One, BlendOperation::Add),
            Blend::Greatest => blend(One, BlendOperation::Max),
        };
        let targets = &[Some(wgpu::ColorTargetState { blend, ..self.medium.format(sheet).into() })];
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
            depth_stencil: sheet.has_depth().then(|| wgpu::DepthStencilState {
                format: DEPTH_FORMAT,
                depth_write_enabled: Some(program.blend == Blend::Opaque),
                depth_compare: Some(wgpu::CompareFunction::GreaterEqual),
                stencil: Default::default(),
                bias: Default::default(),
            }),
            multisample: wgpu::MultisampleState {
                count: self.medium.samples(sheet),
                ..Default::default()
            },
            fragment: (sheet != Sheet::Shadow).then(|| wgpu::FragmentState {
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

pub struct Pass<'a> {
    raw: wgpu::RenderPass<'a>,
    pub sheet: Sheet,
    pub workshop: &'a mut Workshop,
}

impl Pass<'_> {
    pub fn cover(&mut self, program: &Program) {
        self.draw(program, &[], None, 0..3, 0..1);
    }

    /// `corners` are a span of the `indices`, or with none, of the vertices.
    pub fn draw(
        &mut self,
        program: &Program,
        buffers: &[&Buffer],
        indices: Option<&Buffer>,
        corners: Range<u32>,
        instances: Range<u32>,
    ) {
        if corners.is_empty() || instances.is_empty() {
            return;
        }
        let (workshop, raw) = (&mut *self.workshop, &mut self.raw);
        let key = (program.name, self.sheet, workshop.variant);
        let pipeline = workshop
            .pipelines
            .get(&key)
            .cloned()
            .unwrap_or_else(|| workshop.build(program, self.sheet));
        raw.set_pipeline(workshop.pipelines.entry(key).or_insert(pipeline));
        (0..)
            .zip(buffers)
            .for_each(|(slot, buffer)| raw.set_vertex_buffer(slot, buffer.0.slice(..)));
        workshop.tally.draw_calls += 1;
        workshop.tally.triangles += (corners.len() / 3 * instances.len()) as u32;
        match indices {
            Some(indices) => {
                raw.set_index_buffer(indices.0.slice(..), wgpu::IndexFormat::Uint32);
                raw.draw_indexed(corners, 0, instances);
            }
            None => raw.draw(corners, instances),
        }
    }
}

/// The device, and its queue.
#[derive(Debug, Clone)]
pub struct Gpu(pub wgpu::Device, pub wgpu::Queue);

/// Vertices, instances or indices. It grows to fit.
#[derive(Debug)]
pub struct Buffer(wgpu::Buffer);

impl Buffer {
    pub fn vertices(gpu: &Gpu, items: &[impl bytemuck::Pod]) -> Self {
        Self::holding(gpu, wgpu::BufferUsages::VERTEX, bytemuck::cast_slice(items))
    }

    pub fn indices(gpu: &Gpu, indices: &[u32]) -> Self {
        Self::holding(gpu, wgpu::BufferUsages::INDEX, bytemuck::cast_slice(indices))
    }

    pub fn empty(gpu: &Gpu) -> Self {
        Self::vertices(gpu, &[0u32])
    }

    /// Returns the span of the items.
    pub fn write(&mut self, gpu: &Gpu, items: &[impl bytemuck::Pod]) -> Range<u32> {
        let bytes: &[u8] = bytemuck::cast_slice(items);
        if bytes.len() as u64 > self.0.size() {
            *self = Self::holding(gpu, self.0.usage(), bytes);
        } else {
            gpu.1.write_buffer(&self.0, 0, bytes);
        }
        0..items.len() as u32
    }

    fn holding(Gpu(device, queue): &Gpu, usage: wgpu::BufferUsages, bytes: &[u8]) -> Self {
        let (size, usage) =
            (bytes.len().max(4).next_power_of_two() as u64, usage | wgpu::BufferUsages::COPY_DST);
        let buffer = device.create_buffer(&wgpu::BufferDescriptor {
            label: Some("mesh"),
            size,
            usage,
            mapped_at_creation: false,
        });
        queue.write_buffer(&buffer, 0, bytes);
        Self(buffer)
    }
}
